// Reviews a whole directory: who can reach what, and how they could get more.
import { countOf } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import { scaled } from '@/lib/base/steps';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Simulator } from '@/lib/simulator/simulator';
import { mayLackValues } from '@/lib/simulator/stored/hidden-values';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { grantTable } from './grants/grant-table';
import { everyConnection } from './grants/survey/connection-kinds';
import { Identities } from './identities';
import type { Provenance, Review } from './types';
import { type WayOptions, reviewWays } from './ways/review-ways';
import type { Way } from './ways/types';

export interface ReviewOptions extends Omit<WayOptions, 'as' | 'identities'> {
  readonly about: Omit<Provenance, 'question'>;
  /** Keeps to one identity. The empty DN is anonymous. */
  readonly as?: string;
  readonly traffic?: Traffic;
}

/** The ways that are not accepted, less those that only continue another of them. */
export function openWays(paths: readonly Way[]): Way[] {
  const open = paths.filter(({ accepted }) => !accepted);
  const ids = new Set(open.map(({ id }) => id));
  return open.filter(({ continues }) => !continues || !ids.has(continues));
}

function summaryOf({
  paths,
  undeterminedPaths,
  warnings,
}: Pick<Review, 'paths' | 'undeterminedPaths' | 'warnings'>): string {
  const open = openWays(paths);
  const accepted = paths.filter((way) => way.accepted).length;
  const who = new Set(open.flatMap(({ identities }) => identities)).size;
  const lead =
    open.length > 0
      ? `${countOf(who, 'identity', 'identities')} can get more rights, in ${countOf(open.length, 'way')}${accepted > 0 ? ` that ${open.length > 1 ? 'are' : 'is'} not accepted` : ''}.`
      : `No way to more rights was found${accepted > 0 ? `, apart from ${countOf(accepted, 'accepted way')}` : ''}.`;
  const ids = listed([...new Set(warnings.map(({ attribute }) => attribute))]);
  return [
    lead,
    undeterminedPaths.length > 0 && 'There may be others, which cannot be told.',
    ids && `People can write their own ${ids}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** A mistyped DN would otherwise get a confident report. */
function caveatAbout(server: SimulatedServer, as: NormalDn | undefined): string | undefined {
  const isRoot = server.databases.some(({ rootDn }) => rootDn === as);
  if (!as || isRoot || !server.databaseOf(as) || server.dataset.get(as)) return undefined;
  return `The dataset has no entry ${as}, so it is taken as a bound identity without one.`;
}

function caveatAboutExport(server: SimulatedServer): string | undefined {
  if (server.dataset.isPartial) return 'The dataset was cut short.';
  if (!server.dataset.roots.some((top) => mayLackValues(server, top))) return undefined;
  return 'A search made the dataset: unless it was bound as the rootdn, what the rules hid from it is missing here.';
}

/** Throws for a configuration with errors or an empty dataset, and `BadQuestion` for a bad `as`. */
export function* reviewDirectory(simulator: Simulator, options: ReviewOptions): Generator<number, Review> {
  const { server, resolver } = simulator;
  const { about, traffic, settings: { sensitive } = {} } = options;
  const problem =
    whySlapdRefuses(server.config) ?? (server.dataset.size === 0 && 'A review needs a dataset with entries.');
  if (problem) throw new Error(problem);
  const as = options.as === undefined ? undefined : resolver.dn('as', options.as);
  const identities = new Identities(server, everyConnection(server).cases, as ? [as] : []);
  const table = yield* scaled(
    grantTable(simulator, { as: options.as, traffic, sensitive, identities }),
    0,
    0.5,
  );
  const { notes, ...found } = yield* scaled(reviewWays(simulator, { ...options, as, identities }), 0.5, 1);
  const name = as === undefined ? undefined : as && (server.dataset.get(as)?.dn ?? as);
  const question =
    name === undefined
      ? 'Who can reach what in the whole directory, and how could they get more?'
      : `What can ${name || 'anonymous'} reach, and how could they get more?`;
  return {
    version: 1,
    about: { question, ...about },
    summary: [caveatAbout(server, as), summaryOf(found), caveatAboutExport(server)].filter(Boolean).join(' '),
    ...table,
    notes: [...table.notes, ...notes],
    ...found,
  };
}
