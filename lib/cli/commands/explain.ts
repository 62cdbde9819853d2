import type { Command } from 'commander';
import type { ExplainOptions } from '../actions/explain';
import { configOption, dataOption, formatOption, seedOption, targetOption } from '../io/options';

export function registerExplain(program: Command): void {
  program
    .command('explain')
    .description('Give the cause of an error message, or of the refusals in a log')
    .argument('<FILE|TEXT>', 'what slapd or a tool printed: a file, the text itself, or - for standard input')
    .addOption(configOption().makeOptionMandatory(false))
    .addOption(dataOption())
    .addOption(seedOption())
    .addOption(targetOption())
    .addOption(formatOption(['text', 'json']))
    .action(async (input: string, options: ExplainOptions) => {
      await (await import('../actions/explain')).printExplanation(input, options);
    });
}
