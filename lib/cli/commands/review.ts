import type { Command } from 'commander';
import type { ReviewOptions } from '../actions/review';
import { configOption, dataOption, formatOption, logOption, seedOption, targetOption } from '../io/options';

export function registerReview(program: Command): void {
  program
    .command('review')
    .description('Report who can reach what in the whole directory, and how they could get more')
    .addOption(configOption())
    .addOption(dataOption().makeOptionMandatory())
    .addOption(seedOption())
    .option('--as <DN>', 'keep to this identity, or to anonymous')
    .addOption(logOption())
    .option(
      '--expect <YAML>',
      'the expectations, whose review key accepts ways and names sensitive attributes',
    )
    .option('--since <JSON>', "an earlier review's JSON, to show what has changed")
    .option('--strict', 'exit with 1 also if a right or a way is undetermined')
    .addOption(formatOption(['text', 'json', 'csv', 'html']))
    .addOption(targetOption())
    .action(async (options: ReviewOptions) => {
      await (await import('../actions/review')).printReviewReport(options);
    });
}
