import { tighten } from '@/lib/analysis/tighten/tighten';
import type { ExampleSearch } from '@/lib/analysis/tighten/types';
import { finish } from '@/lib/base/steps';
import { applyFixes } from '@/lib/check/fix';
import { convertConfig } from '@/lib/config/convert/convert';
import type { Fix } from '@/lib/config/diagnostic';
import type { Config } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import { SLAPD_D_MAIN } from '@/lib/config/load';
import { baseName, sourceToBytes } from '@/lib/config/source';
import { parseLdapUrl } from '@/lib/ldap/url';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import { createSimulator } from '@/lib/simulator/simulator';
import { CliFailure, EXIT_NO } from '../failure';
import { HostConfig } from '../io/read-config';
import { loadAsSeed, parseDataset, readText } from '../io/read-dataset';
import { requireOneStandardInput } from '../io/read-input';
import { readTrafficToReplay } from '../io/read-log';
import { print, printable, printMessage } from '../output/terminal';

export interface TightenOptions {
  readonly as: string;
  readonly log?: readonly string[];
  readonly search?: readonly string[];
  readonly data: string;
  readonly seed?: boolean;
  readonly target: Release;
}

const MAX_EFFECTS = 10;

function exampleOf(text: string): ExampleSearch {
  const url = parseLdapUrl(text);
  if (!url.ok) throw new CliFailure(`--search: ${url.error.message}`);
  const { dn, attributes, scope = 'sub', filter = '(objectClass=*)' } = url.value;
  return { base: dn, attributes, scope, filter };
}

/** The main file, unless the change lies outside it. */
function asOneText(before: Config, after: Config): string | Uint8Array {
  const [main, ...included] = after.files;
  const isFolder =
    after.format === 'cn-config' && included.length > 0 && baseName(main?.path ?? '') === SLAPD_D_MAIN;
  if (main && !isFolder && included.every(({ text }, at) => text === before.files[at + 1]?.text))
    return sourceToBytes(main);
  printMessage('The rules are not in the main file, so the whole configuration is printed as one text.');
  return convertConfig(after, after.format).text;
}

export async function printTightened(path: string, options: TightenOptions): Promise<void> {
  const { as, log, search = [], data, seed, target } = options;
  if (!log && search.length === 0) throw new CliFailure('Give --log, or --search for a new application.');
  requireOneStandardInput(path, data, ...(log ?? []));
  const input = { as: as === 'anonymous' ? '' : as, examples: search.map(exampleOf) };
  const host = await HostConfig.open(path);
  const config = host.load(target);
  const refusal = whySlapdRefuses(config);
  if (refusal) throw new CliFailure(refusal);
  const stored = parseDataset(data, await readText(data), config.schema);
  const simulator = createSimulator(config, seed ? loadAsSeed(data, config, stored) : stored);
  const traffic = log && (await readTrafficToReplay(log, config));
  const withFix = (fix: Fix): Config => host.loadWith(applyFixes(config.files, [fix]), target);
  const { summary, fix, proof, effects, notes } = finish(tighten(simulator, traffic, input, withFix));
  const more = effects.length - MAX_EFFECTS;
  const lines = [
    summary,
    ...effects.slice(0, MAX_EFFECTS).map((effect) => `  ${effect}`),
    ...(more > 0 ? [`  And ${more} more, which diff lists.`] : []),
    ...proof.map(({ holds, sentence }) => `${holds ? 'ok' : 'FAILED'}: ${sentence}`),
    ...notes.map((note) => `note: ${note}`),
  ];
  printMessage(printable(lines.join('\n')));
  if (proof.every(({ holds }) => holds)) return print(asOneText(config, fix ? withFix(fix) : config));
  process.exitCode = EXIT_NO;
  printMessage('Nothing was printed, since the proof fails.');
}
