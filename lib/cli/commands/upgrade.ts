import { type Command, Option } from 'commander';
import { RELEASES } from '@/lib/config/release';
import type { UpgradeOptions } from '../actions/upgrade';
import { targetOption, seedOption } from '../io/options';

export function registerUpgrade(program: Command): void {
  program
    .command('upgrade')
    .description('print a configuration rewritten for a newer release, and list what is left to do')
    .argument('<CONFIG>', 'a slapd.conf, a cn=config LDIF, a slapd.d folder, or - for standard input')
    .addOption(
      new Option('--to <release>', 'the release to write for').choices(RELEASES).makeOptionMandatory(),
    )
    .addOption(
      new Option(
        '--from <release>',
        'the release that runs now, to leave out steps that lie behind it',
      ).choices(RELEASES),
    )
    .option('--data <LDIF>', 'an export, to list the entries that would not load afterwards')
    .addOption(seedOption())
    .addOption(targetOption().hideHelp())
    .action(async (path: string, options: UpgradeOptions) => {
      const { printUpgraded } = await import('../actions/upgrade');
      await printUpgraded(path, options);
    });
}
