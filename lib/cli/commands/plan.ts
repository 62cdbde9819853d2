import type { Command } from 'commander';
import { formatOption } from '../io/options';
import { type ServerOptions, addServerOptions } from '../io/server-options';

export function registerPlan(program: Command): void {
  addServerOptions(program.command('plan'))
    .description('print the LDIF that makes a running server match a configuration')
    .argument('<CONFIG>', 'a slapd.conf, a cn=config LDIF, a slapd.d folder, or - for standard input')
    .addOption(formatOption(['ldif', 'json']))
    .action(async (path: string, options: ServerOptions & { format: string }) => {
      const { printPlan } = await import('../actions/plan');
      await printPlan(path, options);
    });
}
