// Ties an apply to the plan that was reviewed.
import type { Context } from '../../context';
import { ServiceError } from '../../errors';

/** A review's fingerprint has the length of a state's. Its first half stands for the state, its second for the plan. */
const HALF = 32;

/** The plan's half is keyed, so that no guess at a secret among the writes can be tested against it. */
export function reviewFingerprint({ sealer }: Context, state: string, planned: unknown): string {
  return state.slice(0, HALF) + sealer.digest(JSON.stringify([state, planned])).slice(0, HALF);
}

function stalePlan(name: string): ServiceError {
  return new ServiceError(
    'conflict',
    `${name} has changed since you looked. Nothing was written. Plan again.`,
  );
}

/** Either may be the fingerprint of a state or of a review. */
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
