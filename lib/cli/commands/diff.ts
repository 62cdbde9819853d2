import type { Command } from 'commander';
import type { DiffOptions } from '../actions/diff';
import {
  dataOption,
  formatOption,
  logOption,
  seedOption,
  targetOption,
  changesOption,
  collectRepeated,
} from '../io/options';

export function registerDiff(program: Command): void {
  program
    .command('diff')
    .description('Show what changed between two configurations, and who gains or loses which access')
    .usage('[options] <OLD> <NEW>\n       slapd-console diff [options] <OLD> --changes <FILE>')
    .argument('<OLD>', 'the configuration before')
    .argument('[NEW]', 'the configuration after')
    .addOption(changesOption())
    .addOption(dataOption())
    .addOption(seedOption())
    .addOption(logOption())
    .option('--attribute <NAME>', 'compare this attribute on every entry; may be repeated', collectRepeated)
    .option('--all-connections', 'with jsonl, also each kind of connection that the rules tell apart')
    .addOption(formatOption(['text', 'markdown', 'jsonl']))
    .addOption(targetOption())
    .action(async (before: string, after: string | undefined, options: DiffOptions) => {
      await (await import('../actions/diff')).reportDiff(before, after, options);
    });
}
