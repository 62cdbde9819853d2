import { ALL_PRIVILEGES, type Grant } from '@/lib/config/grammars/access/privileges';

/**
 * The privileges at one point of a rule list, over all paths that unknown conditions allow. The low bits say which may be
 * held and the high bits which may be lacking, so `|` merges two paths. With nothing unknown there is one path.
 */
export type PrivilegeState = number;

const LACKING_SHIFT = 16;

export const UNREACHED: PrivilegeState = 0;

export function privilegeStateOf(privileges: number): PrivilegeState {
  return privileges | ((ALL_PRIVILEGES & ~privileges) << LACKING_SHIFT);
}

export const NO_PRIVILEGES = privilegeStateOf(0);
export const UNKNOWN_PRIVILEGES = NO_PRIVILEGES | privilegeStateOf(ALL_PRIVILEGES);

export function afterGrant(state: PrivilegeState, { adds, removes }: Grant): PrivilegeState {
  const turnedOn = adds | (removes << LACKING_SHIFT);
  const turnedOff = removes | (adds << LACKING_SHIFT);
  return (state & ~turnedOff) | turnedOn;
}

export function surelyHeld(state: PrivilegeState): number {
  return state & ALL_PRIVILEGES & ~(state >> LACKING_SHIFT);
}

export function possiblyHeld(state: PrivilegeState): number {
  return state & ALL_PRIVILEGES;
}
