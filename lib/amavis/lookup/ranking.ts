// Which entry amavis prefers, and so which values win.
import { asciiLowerCase } from '../fold';
import type { FoundEntry, RankedEntry, Winner } from '../types';
import { POLICY_ATTRIBUTES } from './attributes';
import { type AmavisQuery, escapeKey } from './query';

/** An attribute's values, by the name that the server sent: amavis knows neither aliases nor subtypes. */
export function valuesIn({ attributes }: FoundEntry, attribute: string): readonly string[] {
  const wanted = attribute.toLowerCase();
  return attributes.find(({ name }) => name.toLowerCase() === wanted)?.values ?? [];
}

function policyOf(entry: FoundEntry): RankedEntry['values'] {
  const held = [...POLICY_ATTRIBUTES].map(
    ([name, kind]) => [name, valuesIn(entry, name).slice(0, kind === 'list' ? undefined : 1)] as const,
  );
  return Object.fromEntries(held.filter(([, values]) => values.length > 0));
}

/** Entries of one rank keep the server's order. */
export function rankEntries(
  { keys, keyAttributes }: AmavisQuery,
  entries: readonly FoundEntry[],
): RankedEntry[] {
  const sentKeys = keys.map(({ text }) => escapeKey(text));
  const ranked = entries.map((entry) => {
    const addresses = keyAttributes.flatMap((attribute) => valuesIn(entry, attribute));
    const [rankedBy] = addresses;
    const rank = rankedBy === undefined ? -1 : sentKeys.indexOf(rankedBy);
    const folded = new Set(addresses.map(asciiLowerCase));
    const fairRank = keys.findIndex(({ text }) => folded.has(asciiLowerCase(text)));
    return {
      dn: entry.dn,
      rank: Math.max(rank, 0),
      rankedBy,
      isTrapped: rank < 0,
      fairRank: fairRank < 0 ? undefined : fairRank,
      values: policyOf(entry),
    };
  });
  return ranked.sort((a, b) => a.rank - b.rank);
}

export function winnersOf(entries: readonly RankedEntry[]): Winner[] {
  return [...POLICY_ATTRIBUTES.keys()].flatMap((attribute) => {
    const holder = entries.find(({ values }) => attribute in values);
    return holder ? { attribute, dn: holder.dn, values: holder.values[attribute] ?? [] } : [];
  });
}

/** The groups of entries that share a rank. */
export function tiesAmong(entries: readonly RankedEntry[]): RankedEntry[][] {
  const ranks = [...new Set(entries.map(({ rank }) => rank))];
  return ranks
    .map((rank) => entries.filter((entry) => entry.rank === rank))
    .filter(({ length }) => length > 1);
}
