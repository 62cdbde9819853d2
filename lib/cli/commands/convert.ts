import { type Command, Option } from 'commander';
import type { ConfigFormat } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import { targetOption } from '../io/options';

export function registerConvert(program: Command): void {
  program
    .command('convert')
    .description('print a configuration in the other format, with its includes and schemas')
    .argument('<CONFIG>', 'a slapd.conf, a cn=config LDIF, a slapd.d folder, or - for standard input')
    .addOption(
      new Option('--to <format>', 'the format to print')
        .choices(['cn-config', 'slapd.conf'])
        .makeOptionMandatory(),
    )
    .addOption(targetOption())
    .action(async (path: string, { to, target }: { to: ConfigFormat; target: Release }) => {
      const { printConverted } = await import('../actions/convert');
      await printConverted(path, to, target);
    });
}
