import { findAttribute } from '@/lib/ldap/entry';
import type { Population } from './population';
import { type Tile, firstPair } from './tile';

export interface Example {
  readonly identity: number;
  readonly position: number;
  readonly attribute: string;
  /** A point if the identity can log in, and a point if the entry has the attribute. */
  readonly rank: number;
}

const BEST_RANK = 2;
const MAX_TRIED = 100;

/** Any pair of a tile is a valid example, but an account and an entry that has the attribute are easier to follow. */
export function betterExample(
  known: Example | undefined,
  tile: Tile,
  { entries, server: { schema } }: Population,
  attribute: string,
  /** A right on one's own entry would look like that of `self`. */
  avoidsOwnEntry = false,
): Example {
  if (known?.rank === BEST_RANK) return known;
  const holds = (position: number, name: string): boolean => {
    const [entry, description] = [entries[position], schema.describe(name)];
    return !entry || !description || name === 'entry' || !!findAttribute(entry, description);
  };
  const { cell, excludedPairs } = tile;
  const account = cell.members
    .slice(0, MAX_TRIED)
    .find((member) => holds(member - 1, 'userPassword') && !cell.without?.has(member));
  const own = account === undefined ? [] : tile.entries.slice(0, MAX_TRIED);
  const open = own.filter((entry) => !excludedPairs?.get(account ?? 0)?.has(entry));
  const holding = open.filter((entry) => holds(entry, attribute));
  const target = holding.find((entry) => !avoidsOwnEntry || entry + 1 !== account) ?? holding[0] ?? open[0];
  const [identity, position] =
    account !== undefined && target !== undefined ? [account, target] : firstPair(tile);
  const rank = Number(holds(identity - 1, 'userPassword')) + Number(holds(position, attribute));
  return known && known.rank >= rank ? known : { identity, position, attribute, rank };
}
