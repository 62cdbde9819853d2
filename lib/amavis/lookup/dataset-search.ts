// amavis's search on entries alone, with no access rules and no limits.
import {
  DEFAULT_MAX_DEREF_DEPTH,
  IS_ALIAS,
  followBase,
  followsBase,
  followsBelowBase,
  isAlias,
} from '@/lib/ldap/dataset/aliases';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { likelyEntries } from '@/lib/ldap/dataset/filter-pool';
import { type NormalDn, inScope, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import { unknownNamesIn } from '@/lib/ldap/filter/unknown-attributes';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import { schemaWith } from '@/lib/ldap/schema/builtin';
import { parseDefinition } from '@/lib/ldap/schema/definition';
import type { Schema } from '@/lib/ldap/schema/schema';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { orBadQuestion } from '@/lib/simulator/question-resolver';
import type { LookupQuestion } from '../question';
import type { SearchOutcome, FoundEntry, Lookup } from '../types';
import { concludeLookup, foundEntry, requireValidFilter } from './lookup';
import { type AmavisQuery, parseSentFilter, queryFor } from './query';

/** Reserved for documentation, so no real definition has such an OID. */
const EXAMPLE_ARC = '1.3.6.1.4.1.32473.9';

export function filterOf(query: AmavisQuery): Filter {
  return orBadQuestion('queryFilter', parseSentFilter(query.filter));
}

/**
 * A schema for entries that come without a configuration. An attribute in the filter that is not built in is
 * compared as plain text.
 */
export function schemaForFilter(question: LookupQuestion): Schema {
  requireValidFilter(question);
  const schema = schemaWith('inetorgperson', 'nis', 'misc', 'amavis');
  const { attributes, classes } = unknownNamesIn(filterOf(queryFor(question, '')), schema);
  const define = (kind: 'attributetype' | 'objectclass', oid: string, name: string, rest: string): unknown =>
    schema.add(kind, parseDefinition(`( ${EXAMPLE_ARC}.${oid} NAME '${name}' ${rest} )`, kind), false);
  const isName = (name: string): boolean => /^[a-z][a-z\d-]*$/i.test(name);
  attributes.filter(isName).forEach((name, at) => define('attributetype', `1.${at}`, name, 'SUP name'));
  classes.filter(isName).forEach((name, at) => define('objectclass', `2.${at}`, name, 'AUXILIARY'));
  return schema;
}

export function toFoundEntry({ dn, attributes }: Entry): FoundEntry {
  return foundEntry(
    dn,
    attributes.map(({ description, values }) => ({ name: description.name, values })),
  );
}

/** The base that slapd searches from, or its result if the name is invalid or an alias leads nowhere. */
export function resolveBase(
  dataset: Dataset,
  text: string,
  { deref }: LookupQuestion,
): NormalDn | SearchOutcome {
  const name = normalizeDn(text, dataset.schema, { allowUnknown: true });
  if (!name.ok) return { result: RESULT.invalidDNSyntax, reason: name.error.message, entries: [] };
  if (!followsBase(deref)) return name.value;
  const space = {
    schema: dataset.schema,
    maxDepth: DEFAULT_MAX_DEREF_DEPTH,
    entryAt: (dn: NormalDn) => dataset.get(dn),
  };
  const followed = followBase(space, name.value);
  if ('base' in followed) return followed.base;
  return { result: RESULT.aliasProblem, reason: 'The base is an alias that leads to no entry.', entries: [] };
}

/** Why the lookup cannot be simulated on these entries, if it cannot. */
function whyUndetermined(
  dataset: Dataset,
  base: NormalDn,
  { deref, scope }: LookupQuestion,
): string | undefined {
  return followsBelowBase(deref, scope) &&
    likelyEntries(dataset, base, scope, IS_ALIAS).some((entry) => isAlias(entry, dataset.schema))
    ? `With deref ${deref}, slapd follows the aliases below the base, and what it finds depends on its configuration.`
    : undefined;
}

/** Searches the dataset. The entries come in the dataset's order. */
export function searchDataset(dataset: Dataset, base: NormalDn, query: AmavisQuery): SearchOutcome {
  const exists = dataset.get(base) || dataset.roots.some(({ normalDn }) => inScope(normalDn, base, 'sub'));
  if (!exists) return { result: RESULT.noSuchObject, entries: [] };
  const filter = filterOf(query);
  const matches = compileFilter(filter, dataset.schema);
  const found = likelyEntries(dataset, base, query.scope, filter).filter((entry) => matches(entry) === true);
  return { result: RESULT.success, entries: found.map(toFoundEntry) };
}

/** The base for a question that has none: the first root entry below which something matches. */
export function likelyBase(dataset: Dataset, question: LookupQuestion): string {
  const { roots } = dataset;
  // In an export without parent entries, every entry is a root.
  if (roots.some((root) => !root.hasSubordinates)) return roots.length === 1 ? (roots[0]?.dn ?? '') : '';
  const hasMatch = ({ dn, normalDn }: Entry): boolean =>
    searchDataset(dataset, normalDn, queryFor(question, dn)).entries.length > 0;
  return ((roots.length > 1 && roots.find(hasMatch)) || roots[0])?.dn ?? '';
}

export function lookUpInDataset(
  dataset: Dataset,
  question: LookupQuestion,
): Lookup | { undetermined: string } {
  requireValidFilter(question);
  const query = queryFor(question, question.base ?? likelyBase(dataset, question));
  const base = resolveBase(dataset, query.base, question);
  if (typeof base !== 'string') return concludeLookup(question, query, base);
  const undetermined = dataset.isPartial
    ? 'The dataset was cut short, so the search may find more.'
    : whyUndetermined(dataset, base, question);
  return undetermined
    ? { undetermined }
    : concludeLookup(question, query, searchDataset(dataset, base, query));
}
