import type { Command } from 'commander';
import type { CheckOptions } from '../actions/check';
import { formatOption, targetOption, dataOption, seedOption } from '../io/options';

export function registerCheck(program: Command): void {
  program
    .command('check')
    .description('report what slapd would refuse, and what was surely not meant')
    .usage('[options] <CONFIG...>\n       slapd-console check [options] <LDIF...> --with <CONFIG>')
    .argument(
      '<CONFIG...>',
      'a configuration, a schema or other piece of one, an LDIF of entries or changes, or - for standard input',
    )
    .option('--with <CONFIG>', 'judge each file as ldapmodify -a -c would fare on a server that runs this')
    .addOption(dataOption())
    .addOption(seedOption())
    .option('--in-order', 'with --with, let each file meet what the earlier ones did')
    .option('--listen <URLS>', 'the URLs that slapd is given with -h, to check serverID against')
    .addOption(targetOption())
    .addOption(formatOption(['text', 'json', 'sarif']))
    .option('--strict', 'fail on warnings too')
    .option('--fix', 'apply the safe fixes to the files')
    .action(async (paths: string[], options: CheckOptions) => {
      const { checkConfigs } = await import('../actions/check');
      await checkConfigs(paths, options);
    });
}
