import type { Command } from 'commander';
import { configOption, dataOption, targetOption } from '../io/options';
import type { SimulationOptions } from '../io/read-dataset';

export function registerSimulate(program: Command): void {
  program
    .command('simulate')
    .description('Answer questions from standard input, one JSON object a line')
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(targetOption())
    .option('--no-trace', 'leave out the steps and the summary of each answer')
    .action(async (options: SimulationOptions & { trace: boolean }) => {
      await (await import('../actions/simulate')).answerLines(options);
    });
}
