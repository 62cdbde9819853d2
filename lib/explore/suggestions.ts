import { leadingRdn, normalizeDn, parentDn, type NormalDn } from '@/lib/ldap/dn/normal-dn';
import { findAttribute, type Entry } from '@/lib/ldap/entry';
import type { ParseProblem } from '@/lib/ldap/parsed';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Simulator } from '@/lib/simulator/simulator';
import { hasPassword, rootDns } from './access/identities';

export interface Suggestion {
  readonly value: string;
  /** Shown in place of the value. */
  readonly label?: string;
  readonly hint?: string;
}

export interface Suggestions {
  readonly suggestions: readonly Suggestion[];
  /** What is wrong with the text as it stands. */
  readonly problem: ParseProblem | undefined;
}

const DEFAULT_LIMIT = 10;
const PSEUDO_ATTRIBUTES = new Map([
  ['entry', 'the entry itself'],
  ['children', 'adding and removing below it'],
]);

/** The first `limit` items of the lowest ranks. An item without a rank is left out. */
function best<T>(items: Iterable<T>, limit: number, rankOf: (item: T) => number | undefined): T[] {
  const ranks: T[][] = [];
  for (const item of items) {
    const rank = rankOf(item);
    if (rank === undefined) continue;
    const peers = (ranks[rank] ??= []);
    if (peers.length < limit) peers.push(item);
    else if (rank === 0) break;
  }
  return ranks.flat().slice(0, limit);
}

function commonName(server: SimulatedServer, entry: Entry): string {
  return String(findAttribute(entry, server.schema.builtIn('cn'))?.values[0] ?? '');
}

function textRank(server: SimulatedServer, entry: Entry, wanted: string): number | undefined {
  const dn = entry.normalDn.toLowerCase();
  if (dn.startsWith(wanted) || dn.startsWith(wanted, dn.indexOf('=') + 1)) return 0;
  if (leadingRdn(dn).includes(wanted) || commonName(server, entry).toLowerCase().includes(wanted)) return 1;
  return dn.includes(wanted) ? 2 : undefined;
}

/** Ranks suggestions for a field that already holds an entry: its children first, then its siblings. */
function neighbourRank(entry: Entry, current: NormalDn): number {
  const parent = parentDn(entry.normalDn);
  return parent === current ? 0 : parent === parentDn(current) ? 1 : 2;
}

export function suggestDns(
  { server }: Simulator,
  input: { text: string; identity?: boolean; limit?: number },
): Suggestions {
  const { text, identity = false, limit = DEFAULT_LIMIT } = input;
  const dn = normalizeDn(text, server.schema, { allowUnknown: true });
  const roots = rootDns(server);
  const current = dn.ok && (server.dataset.get(dn.value) || roots.includes(dn.value)) ? dn.value : undefined;
  const wanted = current ? '' : text.trim().toLowerCase();
  const special = [
    { value: '', label: 'anonymous' },
    ...roots.map((value) => ({ value, label: value, hint: 'rootdn' })),
  ];
  const entries = best(server.dataset.entries, limit, (entry) => {
    if (entry.normalDn === current || (identity && roots.includes(entry.normalDn))) return undefined;
    const rank = current ? neighbourRank(entry, current) : textRank(server, entry, wanted);
    return rank !== undefined && identity && !hasPassword(server, entry) ? rank + 3 : rank;
  });
  const suggestions = [
    ...(identity ? special.filter(({ value, label }) => value !== current && label.includes(wanted)) : []),
    ...entries.map((entry) => {
      const name = commonName(server, entry);
      return { value: entry.dn, hint: entry.dn.startsWith('cn=') ? undefined : name };
    }),
  ];
  const strict = current ? dn : normalizeDn(text, server.schema);
  return { suggestions: suggestions.slice(0, limit), problem: strict.ok ? undefined : strict.error };
}

export function suggestAttributes(
  { server }: Simulator,
  { text, entry }: { text: string; entry?: string },
): Suggestions {
  const { schema, dataset } = server;
  const dn = normalizeDn(entry ?? '', schema);
  const held = new Set(
    (dn.ok ? dataset.get(dn.value) : undefined)?.attributes.map(({ description }) => description.type),
  );
  const description = schema.parseDescription(text);
  const wanted = text.trim().toLowerCase();
  const types = best(schema.attributeTypes, DEFAULT_LIMIT * 1.5, (type) => {
    const isInEntry = PSEUDO_ATTRIBUTES.has(type.name) || held.has(type);
    const names = type.names.map((name) => name.toLowerCase());
    if (description.ok && type === description.value.type) return undefined;
    if (wanted && names.some((name) => name.startsWith(wanted))) return isInEntry ? 0 : 1;
    if (description.ok || !wanted) return isInEntry ? 2 : undefined;
    return names.some((name) => name.includes(wanted)) ? 3 : undefined;
  });
  return {
    suggestions: types.map((type) => ({
      value: type.name,
      hint: PSEUDO_ATTRIBUTES.get(type.name) ?? (held.has(type) ? 'in this entry' : undefined),
    })),
    problem: description.ok || text === '' ? undefined : description.error,
  };
}
