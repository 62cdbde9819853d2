import type { Command } from 'commander';
import type { TestOptions } from '../actions/test';
import { configOption, dataOption, formatOption, seedOption, targetOption } from '../io/options';

export function registerTest(program: Command): void {
  program
    .command('test')
    .description('Check that pinned expectations still hold')
    .argument('<EXPECTATIONS>', 'the YAML file of expectations')
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(seedOption())
    .addOption(formatOption(['text', 'junit']))
    .addOption(targetOption())
    .action(async (path: string, options: TestOptions) => {
      await (await import('../actions/test')).reportTests(path, options);
    });
}
