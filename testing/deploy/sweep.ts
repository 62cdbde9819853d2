// Takes one setting through its values on a real server. The reference is another slapd, started from the same text.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { catalogOf } from '@/lib/config/catalog/catalog';
import type { CatalogEntry } from '@/lib/config/catalog/types';
import { compareServers } from '@/lib/plan/model/compare';
import { fingerprintOf } from '@/lib/plan/model/server-config';
import type { Plan } from '@/lib/plan/types';
import { makeCertificate } from '../certificates';
import { MODULE_DIR, RELEASE } from '../release';
import { LOCAL_ROOT } from '../site/config';
import { AS_ROOT } from '../site/site';
import { MONITOR_MODULES, type SlapdFolder, configPreamble, withSlapdFolder } from '../slapd';
import { SAMPLES, type Sample } from './samples';
import { type ConfigServer, withConfigServer } from './server';
import { DATA_ADMIN, SUFFIX, database } from './small-server';
import { SWEEP_ENTRIES, sweepBehaviour } from './sweep-behaviour';

export interface SweepCase {
  readonly name: string;
  readonly sample: Sample;
  /** The texts that the setting has in turn, before it is removed. */
  readonly lines: readonly string[];
}

/**
 * - `applied`: slapd then behaves as the reference does, after a restart if the plan asked for one.
 * - `refused`: nothing was written.
 * - `invalid`: nothing was written, and slapd does not start from the text either.
 * - `left`: the plan said beforehand that slapd keeps the old value.
 * Anything else describes a fault.
 */
export type SweepResult = string;

const keywordOf = (line: string): string => line.split(' ')[0] ?? '';

function belongsTo({ owner, scope }: CatalogEntry, { name }: Sample): boolean {
  if (owner.kind !== 'core') return owner.name === name.split(' ')[0] && scope !== 'backend';
  return name === 'mdb' ? scope.endsWith('database') : name === 'global' && scope !== 'database';
}

function casesOf(sample: Sample): SweepCase[] {
  const catalog = catalogOf(RELEASE);
  const isKnown = (line: string): boolean =>
    catalog.some(
      (entry) =>
        [entry.name, ...(entry.family ?? [])].includes(keywordOf(line)) &&
        (entry.owner.kind === 'core' || belongsTo(entry, sample) || sample.name === 'pcache'),
    );
  const listed = sample.lines.split('\n').filter(isKnown);
  const related = SAMPLES.filter(({ name }) => keywordOf(name) === sample.name);
  const covered = related.flatMap(({ lines }) => lines.split('\n').map(keywordOf));
  const plain = catalog
    .filter((entry) => entry.attribute && belongsTo(entry, sample) && !sample.name.includes(' '))
    .filter(({ name }) => !covered.includes(name))
    .flatMap(({ name, form }) =>
      form === 'boolean' ? `${name} on | off` : form === 'integer' ? `${name} 8 | 12` : [],
    );
  return [...listed, ...plain].map((line) => ({
    name: `${sample.name} ${keywordOf(line)}`,
    sample,
    lines: line
      .split(' | ')
      .map((text, at) => (at === 0 ? text : `${keywordOf(line)} ${text}`).replaceAll(';', '\n')),
  }));
}

const modulesOf = ({ modules = '' }: Sample): string[] => modules.split(' ').filter(Boolean);

/** For each backend and overlay that this release has a module of. */
export const SWEEP_CASES = SAMPLES.filter((sample) =>
  modulesOf(sample).every((name) => existsSync(join(MODULE_DIR, `${name}.la`))),
).flatMap(casesOf);

export function textOf(sample: Sample, line: string, folder: SlapdFolder): string {
  const { frame, isGlobal, schemas = [] } = sample;
  const own = frame.includes('@LINE@') ? frame.replace('@LINE@', () => line) : `${frame}\n${line}`;
  return [
    configPreamble(['core', ...schemas], ['back_mdb', ...MONITOR_MODULES, ...modulesOf(sample)]),
    isGlobal ? own : '',
    `database config\naccess to * by dn.exact="${LOCAL_ROOT}" manage`,
    database(folder, SUFFIX, `rootdn ${DATA_ADMIN.dn}\nrootpw ${DATA_ADMIN.password}`),
    isGlobal ? '' : own,
    'database monitor\n',
  ]
    .join('\n')
    .replaceAll('@FOLDER@', folder.directory('own'))
    .replaceAll('@PEER@', `ldapi://${encodeURIComponent(`${folder.path}/absent`)}`);
}

export async function prepare(sample: Sample, folder: SlapdFolder): Promise<void> {
  folder.writeConfig(textOf({ name: '', frame: '', lines: '' }, '', folder));
  await folder.load(SWEEP_ENTRIES, SUFFIX);
  folder.write('own/dse.ldif', 'dn:\nl: Here\n');
  folder.directory('own/other');
  if (sample.frame.includes('TLS')) await makeCertificate(folder, 'tls');
}

class Sweep {
  private readonly references = new Map<string, Promise<string[] | undefined>>();

  constructor(
    private readonly server: ConfigServer,
    private readonly sample: Sample,
  ) {}

  /** Undefined if slapd does not start from the text. */
  private referenceAnswers(line: string): Promise<string[] | undefined> {
    const answers =
      this.references.get(line) ??
      withSlapdFolder(async (folder) => {
        await prepare(this.sample, folder);
        folder.writeConfig(textOf(this.sample, line, folder));
        const slapd = await folder.start().catch(() => undefined);
        return slapd && sweepBehaviour(slapd).finally(() => slapd.stop());
      });
    this.references.set(line, answers);
    return answers;
  }

  async differenceFromReference(line: string): Promise<string | undefined> {
    const wanted = await this.referenceAnswers(line);
    if (!wanted) return 'slapd does not start from this text';
    const found = await sweepBehaviour(this.server.slapd);
    const at = [...wanted, ...found].findIndex((_, index) => wanted[index] !== found[index]);
    return at < 0 ? undefined : `it answers ${found[at]}, and the reference ${wanted[at]}`;
  }

  private async run(plan: Plan, line: string): Promise<SweepResult> {
    const { state, message, after } = await this.server.run(plan);
    if (state === 'refused' && after && fingerprintOf(after) === plan.fingerprint)
      return (await this.referenceAnswers(line)) ? 'refused' : 'invalid';
    // Whether asyncmeta takes a change depends on the connections that it has at the moment.
    if (state === 'undone' && /^Step 1 .*cannot (be )?modif.*is as before\.$/.test(message)) return 'refused';
    if (state !== 'applied') return `${state}: ${message} ${this.server.slapd.log().slice(-300)}`;
    if (plan.leftovers.length > 0) return 'left';
    if (plan.steps.some(({ flags }) => flags.includes('restart'))) await this.server.restart();
    return (await this.differenceFromReference(line)) ?? 'applied';
  }

  async change(line: string): Promise<SweepResult> {
    const text = textOf(this.sample, line, this.server.folder);
    const result = await this.run(await this.server.plan(text), line);
    const isIdempotent = result !== 'applied' || (await this.server.plan(text)).steps.length === 0;
    return isIdempotent ? result : 'the second plan is not empty';
  }

  /** Sets the line, and rolls that back. */
  async setAndRollBack(line: string): Promise<SweepResult[]> {
    const before = await this.server.read();
    const set = await this.change(line);
    if (set !== 'applied') return [set];
    const back = await this.run(await this.server.planRestore(before), '');
    const isExact = back !== 'applied' || compareServers(before, await this.server.read()).length === 0;
    return [set, isExact ? back : 'the rollback is not exact'];
  }
}

const isHarmless = (result: SweepResult): boolean => /^(applied|refused|invalid|left)$/.test(result);

/** Sets the first line, rolls back, sets each line in turn and removes it. At the end slapd must start again. */
export function sweep({ sample, lines }: SweepCase): Promise<SweepResult[]> {
  const start = async (folder: SlapdFolder): Promise<string> => {
    await prepare(sample, folder);
    return textOf(sample, '', folder);
  };
  const use = async (server: ConfigServer): Promise<SweepResult[]> => {
    const run = new Sweep(server, sample);
    const results = await run.setAndRollBack(lines[0] ?? '');
    let inForce: string | undefined;
    for (const line of [...lines, '']) {
      if (!results.every(isHarmless)) return results;
      const result = await run.change(line).catch(String);
      results.push(result);
      if (result !== 'refused' && result !== 'invalid') inForce = result === 'applied' ? line : undefined;
    }
    await server.restart();
    const fault = inForce === undefined ? undefined : await run.differenceFromReference(inForce);
    return fault ? [...results, `after a restart ${fault}`] : results;
  };
  return withConfigServer(start, use, AS_ROOT);
}

export const faultsAmong = (results: readonly SweepResult[]): SweepResult[] =>
  results.filter((result) => !isHarmless(result));
