import { levelsIn, parseGrant, type Level } from '@/lib/config/grammars/access/privileges';

export const UNDETERMINED = 'undetermined';

/** The levels within `read`, `=wx`, `+r` or `selfwrite`, weakest first. */
export function levelsOf(access: string): Level[] {
  return levelsIn(parseGrant(access.replace(/^(real)?self/, ''), '2.7')?.adds ?? 0);
}

export function strongestLevel(access: string): Level | 'none' {
  return levelsOf(access).at(-1) ?? 'none';
}
