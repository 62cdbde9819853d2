import type { Command } from 'commander';
import type { SimulateOptions } from '../actions/simulate';
import { configOption, dataOption, seedOption, targetOption } from '../io/options';

export function registerSimulate(program: Command): void {
  program
    .command('simulate')
    .description('Answer questions from standard input, one JSON object a line')
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(seedOption())
    .addOption(targetOption())
    .option('--keep-changes', 'keep what a question changes for the later ones')
    .option('--no-trace', 'leave out the steps and the summary of each answer')
    .action(async (options: SimulateOptions) => {
      await (await import('../actions/simulate')).answerLines(options);
    });
}
