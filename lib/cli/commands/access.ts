import type { Command } from 'commander';
import type { AccessOptions } from '../actions/access';
import { configOption, dataOption, seedOption, targetOption } from '../io/options';

export function registerAccess(program: Command): void {
  program
    .command('access')
    .description('Explain what an identity may do to the attributes of an entry')
    .argument('<ENTRY>', 'the DN of the entry')
    .argument(
      '[ATTR[/LEVEL][:VALUE]...]',
      'what to ask; the level is read unless given, and the attribute is entry',
    )
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(seedOption())
    .addOption(targetOption())
    .option('--as <DN>', 'the bound identity; anonymous unless given', '')
    .option(
      '-o, --connection <NAME=VALUE>',
      'a fact about the connection, such as ssf=256; may be repeated',
      (value, earlier: string[]) => [...earlier, value],
      [],
    )
    .action(async (entry: string, checks: string[], options: AccessOptions) => {
      await (await import('../actions/access')).printAccess(entry, checks, options);
    });
}
