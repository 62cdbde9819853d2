import type { Command } from 'commander';
import { type ServerOptions, addServerOptions } from '../io/server-options';

export function registerPull(program: Command): void {
  addServerOptions(program.command('pull'))
    .description("print a running server's cn=config as one slapd.conf")
    .option('--like <FILE>', 'keep the comments and layout of this earlier slapd.conf')
    .action(async (options: ServerOptions & { like?: string }) => {
      const { printPulled } = await import('../actions/pull');
      await printPulled(options);
    });
}
