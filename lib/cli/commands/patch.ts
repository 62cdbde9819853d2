import type { Command } from 'commander';
import type { Release } from '@/lib/config/release';
import { targetOption } from '../io/options';

export function registerPatch(program: Command): void {
  program
    .command('patch')
    .description('print a configuration as it is after change files, in its own format and with its comments')
    .argument('<CONFIG>', 'a slapd.conf, a cn=config LDIF, a slapd.d folder, or - for standard input')
    .argument('<CHANGES...>', 'change files for cn=config, in the order in which ldapmodify would get them')
    .addOption(targetOption())
    .action(async (path: string, changes: string[], { target }: { target: Release }) => {
      await (await import('../actions/patch')).printPatched(path, changes, target);
    });
}
