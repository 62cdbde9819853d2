// Which indexes a search lacks, so that slapd need not read every entry.
import { supportsIndex } from '@/lib/config/grammars/storage';
import { type Filter, type FilterItem, formatFilter } from '@/lib/ldap/filter/filter';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { isSecretType } from '@/lib/ldap/secret-values';
import { IS_REFERRAL, indexFor, kindNeededBy } from '@/lib/simulator/operations/search/configured-indexes';
import { listLinesOf } from '@/lib/simulator/overlays/groups/list-settings';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';

export interface LackingIndex {
  readonly attribute: AttributeDescription;
  readonly kind: string;
}

/** How well a part of a filter narrows a search, once it has the indexes that it lacks. */
interface Narrowing {
  readonly strength: number;
  readonly lacking: readonly LackingIndex[];
}

/** A constant is a class, or a value that never varies. */
const [BY_PRESENCE, BY_CONSTANT, BY_VALUE] = [1, 2, 3];
const NOT_AT_ALL: Narrowing = { strength: 0, lacking: [] };
const IN_EVERY_ENTRY = /^(?:objectClass|structuralObjectClass|entry(?:UUID|CSN)|(?:create|modify)Timestamp)$/;
const COMPUTED = new Set(['entryDN', 'hasSubordinates', 'subschemaSubentry']);

export interface SearchFacts {
  readonly database: SimulatedDatabase;
  /** The tests that every logged filter of this kind shares, as text. */
  readonly constants: ReadonlySet<string>;
  /** slapd refused it for `size.unchecked`, so what it has is not enough. */
  readonly wasRefused: boolean;
}

/** dynlist looks such a test up in the groups, and stores no value that an index could list. */
function isComputedMemberOf(
  { section, server }: SimulatedDatabase,
  attribute: AttributeDescription,
): boolean {
  return section.overlays
    .flatMap((overlay) => (overlay.name === 'dynlist' ? listLinesOf(overlay, server.schema) : []))
    .some(({ members }) => members.some(({ memberOf }) => memberOf === attribute));
}

function itemNarrowing(item: FilterItem, { database, constants }: SearchFacts): Narrowing {
  const { schema } = database.server;
  const attribute = schema.describe(item.attribute ?? '');
  // slapd knows without an index that nothing matches an unknown attribute, and where a DN is.
  if (item.attribute && (!attribute || (attribute.name === 'entryDN' && item.kind === 'equality')))
    return { strength: BY_VALUE, lacking: [] };
  if (!attribute || item.kind === 'extensible' || COMPUTED.has(attribute.name)) return NOT_AT_ALL;
  const isClass = attribute.name === 'objectClass';
  if (item.kind === 'present' && IN_EVERY_ENTRY.test(attribute.name)) return NOT_AT_ALL;
  const strength =
    item.kind === 'present'
      ? BY_PRESENCE
      : isClass || constants.has(formatFilter(item))
        ? BY_CONSTANT
        : BY_VALUE;
  if (indexFor(database, item) || isComputedMemberOf(database, attribute)) return { strength, lacking: [] };
  // The log's test of a secret is not known, and an index would hold traces of the values.
  if (isSecretType(attribute.type)) return NOT_AT_ALL;
  const kind = kindNeededBy(item, attribute.type);
  const plain = schema.describe(attribute.type.name) ?? attribute;
  return supportsIndex(attribute.type, kind)
    ? { strength, lacking: [{ attribute: plain, kind }] }
    : NOT_AT_ALL;
}

function narrowingOf(filter: Filter, facts: SearchFacts): Narrowing {
  if (filter.kind === 'not') return NOT_AT_ALL;
  if (!('filters' in filter)) return itemNarrowing(filter, facts);
  const parts = filter.filters.map((part) => narrowingOf(part, facts));
  const strengths = parts.map(({ strength }) => strength);
  if (filter.kind === 'or') {
    const strength = strengths.reduce((least, each) => Math.min(least, each), BY_VALUE);
    return strength === 0 ? NOT_AT_ALL : { strength, lacking: parts.flatMap(({ lacking }) => lacking) };
  }
  const strength = strengths.reduce((most, each) => Math.max(most, each), 0);
  const best = parts.filter((part) => part.strength === strength);
  // A class alone is seldom what tells the entries apart.
  const isServed =
    strength !== BY_CONSTANT && !facts.wasRefused && best.some(({ lacking }) => lacking.length === 0);
  return {
    strength,
    lacking: isServed ? [] : (facts.wasRefused ? parts : best).flatMap(({ lacking }) => lacking),
  };
}

/** Undefined if no index can narrow the search. Every search also looks for referrals, by objectClass. */
export function lackingIndexes(filter: Filter, facts: SearchFacts): LackingIndex[] | undefined {
  const { strength, lacking } = narrowingOf(filter, facts);
  return strength === 0 ? undefined : [...lacking, ...narrowingOf(IS_REFERRAL, facts).lacking];
}
