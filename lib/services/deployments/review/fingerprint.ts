// Ties an apply to the plan that was reviewed.
import type { Context } from '../../context';
import { ServiceError } from '../../errors';

/**
 * A review's fingerprint is as long as that of a cn=config. Its first half hashes the cn=config, its second
 * the plan.
 */
const HALF = 32;

/** The plan's half is a keyed hash, so that nobody can use it to test a guess at a secret in the writes. */
export function reviewFingerprint({ sealer }: Context, state: string, planned: unknown): string {
  return state.slice(0, HALF) + sealer.digest(JSON.stringify([state, planned])).slice(0, HALF);
}

function stalePlan(name: string): ServiceError {
  return new ServiceError(
    'conflict',
    `${name} has changed since you looked. Nothing was written. Plan again.`,
  );
}

/** Each argument may be the fingerprint of a cn=config or of a review. */
export function requireSameState(name: string, seen: string, current: string): void {
  if (seen.slice(0, HALF) !== current.slice(0, HALF)) throw stalePlan(name);
}

export function requireSamePlan(name: string, reviewed: string, current: string): void {
  requireSameState(name, reviewed, current);
  if (reviewed !== current)
    throw new ServiceError(
      'conflict',
      'This change is not the one whose plan was reviewed. Nothing was written. Plan again.',
    );
}
