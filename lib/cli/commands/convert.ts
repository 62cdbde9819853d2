import { type Command, Option } from 'commander';
import type { ConvertOptions } from '../actions/convert';
import { targetOption } from '../io/options';

export function registerConvert(program: Command): void {
  program
    .command('convert')
    .description('print a configuration, with its includes and schemas, or one schema, in the other format')
    .argument(
      '<CONFIG>',
      'a slapd.conf, a cn=config LDIF, a slapd.d folder, a schema, or - for standard input',
    )
    .addOption(
      new Option('--to <format>', 'the format to print')
        .choices(['cn-config', 'slapd.conf'])
        .makeOptionMandatory(),
    )
    .option('--name <name>', 'the name of a schema’s entry; by default that of its file')
    .addOption(targetOption())
    .action(async (path: string, options: ConvertOptions) => {
      const { printConverted } = await import('../actions/convert');
      await printConverted(path, options);
    });
}
