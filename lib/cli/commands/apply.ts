import { InvalidArgumentError, type Command } from 'commander';
import type { ApplyOptions, RollbackOptions } from '../actions/apply';
import { dataDirOption } from '../io/data-dir';
import { dataOption, logOption, seedOption, changesOption } from '../io/options';
import { addServerOptions, secondsParser } from '../io/server-options';

function addDeployOptions(command: Command): Command {
  return addServerOptions(command)
    .option('--yes', 'go ahead without asking')
    .option(
      '--confirm-seconds <N>',
      'revert unless the change is confirmed on the terminal in this time',
      secondsParser(0),
    )
    .option('-m, --message <TEXT>', 'say in the history what this is for')
    .addOption(dataOption())
    .addOption(seedOption())
    .addOption(logOption())
    .option('--expect <EXPECTATIONS.yaml>', 'refuse unless these expectations hold afterwards')
    .option(
      '--override <REASON>',
      'go ahead although an expectation is not met or a logged client breaks, and record why',
    )
    .addOption(dataDirOption());
}

function deploymentNumber(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('Give the number of a deployment.');
  return Number(text);
}

export function registerApply(program: Command): void {
  addDeployOptions(program.command('apply'))
    .description(
      'Make a running server match a configuration or take a change file, verify it and record a revision',
    )
    .usage('[options] <CONFIG>\n       slapd-console apply [options] --changes <FILE>')
    .argument('[CONFIG]', 'a slapd.conf, a cn=config LDIF or a slapd.d folder')
    .addOption(changesOption())
    .action(async (path: string | undefined, options: ApplyOptions) => {
      await (await import('../actions/apply')).applyConfig(path, options);
    });
}

export function registerRollback(program: Command): void {
  addDeployOptions(program.command('rollback'))
    .description('Restore what a server had before the last apply')
    .option('--before <DEPLOYMENT>', 'restore what it had before this deployment instead', deploymentNumber)
    .option('--keep-later', 'keep what was changed since in other settings')
    .action(async (options: RollbackOptions) => {
      await (await import('../actions/apply')).rollBack(options);
    });
}
