import { flatVerdict } from '@/lib/amavis/answer';
import { lookUpInDataset, schemaForFilter } from '@/lib/amavis/lookup/dataset-search';
import { type SimulatedLookup, bindDnOf, simulateLookup } from '@/lib/amavis/lookup/simulate';
import { type LookupInput, type LookupQuestion, lookupSchema, typedAddress } from '@/lib/amavis/question';
import { checkSettings } from '@/lib/amavis/settings/check-settings';
import { connectionOf } from '@/lib/amavis/settings/endpoint';
import { MAX_SETTINGS_BYTES } from '@/lib/amavis/settings/limits';
import { readSettingsFile } from '@/lib/amavis/settings/read-settings';
import { DEFAULT_SETTINGS, type AmavisSettings, lookupRulesOf } from '@/lib/amavis/settings/settings';
import type { Release } from '@/lib/config/release';
import { createSchema } from '@/lib/ldap/schema/builtin';
import { schemaFromSubschema } from '@/lib/ldap/schema/subschema';
import { parseWith } from '@/lib/simulator/questions';
import { createSimulator } from '@/lib/simulator/simulator';
import { readIndexes } from '@/lib/slapd/indexes';
import { lookUpOnServer } from '@/lib/slapd/mail-lookup';
import { readSubschema } from '@/lib/slapd/subschema';
import { CliFailure, EXIT_NO } from '../failure';
import { parseDataset, readConfigAndData, readText } from '../io/read-dataset';
import { STANDARD_INPUT } from '../io/read-input';
import { type ServerOptions, withServer } from '../io/server-options';
import { formatLookup } from '../output/amavis-text';
import { print, printable, printMessage } from '../output/terminal';

type Overrides = Pick<
  LookupInput,
  'base' | 'scope' | 'queryFilter' | 'recipientDelimiter' | 'localDomains' | 'bannedRules' | 'noAtMeansDomain'
>;

export interface AmavisOptions extends ServerOptions, Overrides {
  readonly sender?: string;
  readonly data?: string;
  readonly seed?: boolean;
  readonly config?: string;
  readonly target: Release;
  readonly as?: string;
  readonly settings?: string;
  readonly format: 'text' | 'json';
}

async function loadSettings(path: string): Promise<AmavisSettings> {
  const { settings, problems, isRefused } = readSettingsFile(await readText(path, MAX_SETTINGS_BYTES));
  for (const { line, message } of problems) {
    if (isRefused) throw new CliFailure(`${path}:${line}: ${message}`);
    printMessage(printable(`${path}:${line}: warning: ${message}`));
  }
  for (const { setting, message } of checkSettings(settings))
    printMessage(printable(`${path}: warning: ${setting}: ${message}`));
  return settings;
}

async function lookUp(
  question: LookupQuestion,
  options: AmavisOptions,
  settings = DEFAULT_SETTINGS,
): Promise<SimulatedLookup> {
  const { data, config, seed, target, url, as } = options;
  if (seed && config === undefined) throw new CliFailure('--seed needs --config and --data');
  if (data === undefined) {
    if (url === undefined) throw new CliFailure('give the entries with --data, or a server with -H');
    if (config !== undefined) throw new CliFailure('--config goes with --data: a server has its own');
    return withServer(options, async ({ connection }) =>
      lookUpOnServer({ connection, boundAs: await connection.whoAmI(), as }, question, {
        schema: schemaFromSubschema(await readSubschema(connection), createSchema()),
        databases: await readIndexes(connection),
      }),
    );
  }
  if (url !== undefined) throw new CliFailure('give --data or -H, not both');
  if (config !== undefined) {
    const simulator = createSimulator(...(await readConfigAndData({ config, data, seed, target })));
    const client = { as: as ?? bindDnOf(simulator, settings), connection: connectionOf(settings) };
    return simulateLookup(simulator, question, client, false);
  }
  if (as !== undefined) throw new CliFailure('--as needs the access rules: give --config too');
  const dataset = parseDataset(data, await readText(data), schemaForFilter(question), {
    isSchemaGuessed: true,
  });
  return lookUpInDataset(dataset, question);
}

export async function traceLookup(address: string, options: AmavisOptions): Promise<void> {
  if ([options.settings, options.config, options.data].filter((path) => path === STANDARD_INPUT).length > 1)
    throw new CliFailure('only one of --settings, --config and --data can be standard input');
  const settings = options.settings === undefined ? undefined : await loadSettings(options.settings);
  const question = parseWith(lookupSchema, {
    ...(settings && lookupRulesOf(settings)),
    ...options,
    address: typedAddress(address),
    sender: options.sender && typedAddress(options.sender),
  });
  const lookup = await lookUp(question, options, settings);
  if ('undetermined' in lookup) {
    await print(
      options.format === 'json'
        ? `${JSON.stringify(lookup)}\n`
        : printable(`This cannot be told. ${lookup.undetermined}\n`),
    );
  } else {
    await print(
      options.format === 'json' ? `${JSON.stringify(flatVerdict(lookup))}\n` : formatLookup(lookup),
    );
  }
  if ('undetermined' in lookup || lookup.failure) process.exitCode = EXIT_NO;
}
