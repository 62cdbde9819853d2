import type { Command } from 'commander';
import type { ReplayOptions } from '../actions/replay';
import type { TightenOptions } from '../actions/tighten';
import type { TrafficOptions } from '../actions/traffic';
import {
  configOption,
  dataOption,
  formatOption,
  logOption,
  seedOption,
  targetOption,
  collectRepeated,
} from '../io/options';

export function registerTraffic(program: Command): void {
  program
    .command('traffic')
    .description("List the clients in slapd's log and what they ask, and the indexes that they lack")
    .argument('<LOG...>', 'a stats log, plain or gzipped, or the LDIF of an accesslog database')
    .addOption(configOption().makeOptionMandatory(false))
    .addOption(formatOption(['text', 'json', 'digest']))
    .addOption(targetOption())
    .action(async (paths: string[], options: TrafficOptions) => {
      await (await import('../actions/traffic')).reportTraffic(paths, options);
    });
}

export function registerReplay(program: Command): void {
  program
    .command('replay')
    .description('Show the logged requests that another configuration would answer differently')
    .argument('<OLD>', 'the configuration that the server had while it logged')
    .argument('<NEW>', 'the configuration to try')
    .addOption(logOption().makeOptionMandatory())
    .addOption(dataOption().makeOptionMandatory())
    .addOption(seedOption())
    .option('--strict', 'exit with 1 also if an answer cannot be told, or the log fits the old side badly')
    .addOption(formatOption(['text', 'markdown', 'jsonl']))
    .addOption(targetOption())
    .action(async (before: string, after: string, options: ReplayOptions) => {
      await (await import('../actions/replay')).reportReplay(before, after, options);
    });
}

export function registerTighten(program: Command): void {
  program
    .command('tighten')
    .description('Print a configuration in which one client has just what it uses')
    .argument('<CONFIG>', 'a slapd.conf, a cn=config LDIF or a slapd.d folder')
    .requiredOption('--as <DN>', "the client's bind DN, or anonymous")
    .addOption(logOption())
    .option(
      '--search <URL>',
      'for a new application, a search that it makes: ldap:///BASE?ATTRIBUTES?SCOPE?FILTER; may be repeated',
      collectRepeated,
    )
    .addOption(dataOption().makeOptionMandatory())
    .addOption(seedOption())
    .addOption(targetOption())
    .action(async (path: string, options: TightenOptions) => {
      await (await import('../actions/tighten')).printTightened(path, options);
    });
}
