// The part of a review that says how identities could get more.
import { scaled } from '@/lib/base/steps';
import type { Fix } from '@/lib/config/diagnostic';
import type { Config } from '@/lib/config/model/types';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Simulator } from '@/lib/simulator/simulator';
import type { ReviewSettings } from '../../expectations/format';
import type { Identities } from '../identities';
import type { Review } from '../types';
import { markAccepted, unknownWayNotes } from './accept';
import { closingOf } from './closing/closing';
import { RISKS } from './describe';
import { findWays } from './search/find-ways';
import { TrustIndex } from './trusts/trust-index';
import { ownIdWarnings } from './own-ids';
import type { Way } from './types';

export interface WayOptions {
  readonly as?: NormalDn;
  /** Those over every connection, with `as`, if they are known already. */
  readonly identities?: Identities;
  readonly settings?: ReviewSettings;
  /** Loads the configuration as a fix leaves it. */
  readonly withFix: (fix: Fix) => Config;
}

export type WayReview = Pick<Review, 'paths' | 'undeterminedPaths' | 'warnings' | 'notes'>;

/** A way is as risky as the worst that it leads on to, since those are shown beneath it. */
function ledByRisk(ways: readonly Way[]): Way[] {
  const rankOf = (way: Way): number =>
    Math.min(
      RISKS.indexOf(way.risk),
      ...ways.filter(({ continues, accepted }) => continues === way.id && !accepted).map(rankOf),
    );
  return ways
    .map((way) => ({ ...way, risk: RISKS[rankOf(way)] ?? way.risk }))
    .sort((a, b) => RISKS.indexOf(a.risk) - RISKS.indexOf(b.risk));
}

export function* reviewWays(
  simulator: Simulator,
  { as, identities, settings, withFix }: WayOptions,
): Generator<number, WayReview> {
  const index = yield* scaled(TrustIndex.of(simulator, as ? [as] : [], identities), 0, 0.3);
  const { rows, undetermined } = yield* scaled(
    findWays(index, { as, sensitive: settings?.sensitive }),
    0.3,
    0.8,
  );
  const { ways, notes } = markAccepted(
    simulator,
    rows.map(({ way }) => way),
    settings?.accepted ?? [],
  );
  const paths: Way[] = [];
  for (const [at, way] of ways.entries()) {
    yield 0.8 + (0.2 * at) / ways.length;
    paths.push({ ...way, closing: closingOf(index, rows[at]?.proofs ?? [], withFix) });
  }
  return {
    paths: ledByRisk(paths),
    undeterminedPaths: undetermined,
    warnings: ownIdWarnings(index, as),
    notes: as === undefined ? [...notes, ...unknownWayNotes(ways, settings?.accepted ?? [])] : notes,
  };
}
