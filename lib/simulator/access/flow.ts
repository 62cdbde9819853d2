import { ALL_PRIVILEGES, type Grant } from '@/lib/config/grammars/access/privileges';

/**
 * The privileges gathered on all the ways that lead to one point of a rule list. The low bits say which may be
 * held there and the high bits which may be lacking, so `|` merges two ways. With nothing unknown there is one way.
 */
export type Flow = number;

const LACKING = 16;

export const UNREACHED: Flow = 0;

export function flowOf(privileges: number): Flow {
  return privileges | ((ALL_PRIVILEGES & ~privileges) << LACKING);
}

export const NOTHING = flowOf(0);
export const ANYTHING = NOTHING | flowOf(ALL_PRIVILEGES);

export function afterGrant(flow: Flow, { adds, removes }: Grant): Flow {
  const turnedOn = adds | (removes << LACKING);
  const turnedOff = removes | (adds << LACKING);
  return (flow & ~turnedOff) | turnedOn;
}

export function surelyHeld(flow: Flow): number {
  return flow & ALL_PRIVILEGES & ~(flow >> LACKING);
}

export function possiblyHeld(flow: Flow): number {
  return flow & ALL_PRIVILEGES;
}
