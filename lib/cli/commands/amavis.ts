import { type Command, Option } from 'commander';
import type { AmavisOptions } from '../actions/amavis';
import { configOption, dataOption, formatOption, seedOption, targetOption } from '../io/options';
import { addServerOptions } from '../io/server-options';

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, ...value.split(',')];

export function registerAmavis(program: Command): void {
  const command = program
    .command('amavis')
    .description("Trace amavis's lookup of a recipient, in --data or on a server")
    .argument('<ADDRESS>', 'the recipient; <> is the null address')
    .option('--sender <ADDRESS>', 'the sender, for the white and black lists')
    .addOption(dataOption())
    .addOption(seedOption())
    .addOption(configOption().makeOptionMandatory(false))
    .addOption(targetOption())
    .option('--as <DN>', "amavis's bind DN: with --config for the access rules, or to act as on a server")
    .option('--settings <FILE>', 'an amavisd.conf, which is read as data; the flags below override it')
    .option('-b, --base <DN>', 'the search base; %d is the domain')
    .addOption(
      new Option('-s, --scope <scope>', 'the search scope').choices(['base', 'one', 'sub', 'children']),
    )
    .option('--query-filter <FILTER>', 'the filter, with (attribute=%m)')
    .option('--recipient-delimiter <CHARACTERS>', 'what starts an address extension')
    .option('--local-domains <LIST>', 'with commas between; a leading dot includes sub-domains', collect)
    .option('--banned-rules <LIST>', 'the names in %banned_rules, with commas between', collect)
    // Commander would read a flag that starts with --no- as the opposite of another.
    .addOption(
      Object.assign(new Option('--no-at-means-domain', 'users end in @, and domains have none'), {
        negate: false,
      }),
    )
    .addOption(formatOption(['text', 'json']));
  addServerOptions(command).action(async (address: string, options: AmavisOptions) => {
    await (await import('../actions/amavis')).traceLookup(address, options);
  });
}
