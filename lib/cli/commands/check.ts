import type { Command } from 'commander';
import type { CheckOptions } from '../actions/check';
import { formatOption, targetOption } from '../io/options';

export function registerCheck(program: Command): void {
  program
    .command('check')
    .description('report what slapd would refuse, and what was surely not meant')
    .argument('<CONFIG...>', 'a slapd.conf, a cn=config LDIF, a slapd.d folder, or - for standard input')
    .addOption(targetOption())
    .addOption(formatOption(['text', 'json', 'sarif']))
    .option('--strict', 'fail on warnings too')
    .option('--fix', 'apply the safe fixes to the files')
    .action(async (paths: string[], options: CheckOptions) => {
      const { checkConfigs } = await import('../actions/check');
      await checkConfigs(paths, options);
    });
}
