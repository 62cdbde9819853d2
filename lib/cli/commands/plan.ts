import type { Command } from 'commander';
import type { PlanOptions } from '../actions/plan';
import { formatOption, changesOption } from '../io/options';
import { addServerOptions } from '../io/server-options';

export function registerPlan(program: Command): void {
  addServerOptions(program.command('plan'))
    .description('print the LDIF that makes a running server match a configuration, or take a change file')
    .usage('[options] <CONFIG>\n       slapd-console plan [options] --changes <FILE>')
    .argument('[CONFIG]', 'a slapd.conf, a cn=config LDIF, a slapd.d folder, or - for standard input')
    .addOption(changesOption())
    .addOption(formatOption(['ldif', 'json']))
    .action(async (path: string | undefined, options: PlanOptions) => {
      const { printPlan } = await import('../actions/plan');
      await printPlan(path, options);
    });
}
