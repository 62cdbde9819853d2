// Reviews a whole directory: who can reach what, and how they could get more.
import { scaled } from '@/lib/base/steps';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import type { Simulator } from '@/lib/simulator/simulator';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { grantTable } from './grants/grant-table';
import { everyConnection } from './grants/survey/connection-kinds';
import { Identities } from './identities';
import { summaryOf } from './summary';
import type { Provenance, Review } from './types';
import { type WayOptions, reviewWays } from './ways/review-ways';

export interface ReviewOptions extends Omit<WayOptions, 'as' | 'identities'> {
  readonly about: Omit<Provenance, 'question'>;
  /** Keeps to one identity. The empty DN is anonymous. */
  readonly as?: string;
  readonly traffic?: Traffic;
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
    summary: summaryOf(server, as, table, found),
    ...table,
    notes: [...table.notes, ...notes],
    ...found,
  };
}
