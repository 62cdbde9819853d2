// Which of today's entries a right covers. Two reviews may describe the same entries in different words.
import { type NormalDn, ROOT_DN, inScope, parentDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { parseFilter } from '@/lib/ldap/filter/filter';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import { compilePatternCached } from '@/lib/ldap/pattern/pattern';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { EntrySelection } from '../../grants/types';
import type { Normalize } from './column-pairs';

export type EntryTest = (entry: Entry) => boolean;

const SCOPES = ['base', 'one', 'sub', 'children'] as const;
const ALL: EntryTest = () => true;

function dnTest(
  { style, dn = '' }: NonNullable<EntrySelection['target']>,
  normal: Normalize,
): EntryTest | undefined {
  if (style === undefined) return ALL;
  if (style === 'regex') {
    const pattern = compilePatternCached(dn);
    return pattern.ok ? ({ normalDn }) => pattern.value.test(normalDn) : undefined;
  }
  const [scope, base] = [SCOPES.find((each) => each === style), normal(dn)];
  return scope && (({ normalDn }) => inScope(normalDn, base, scope));
}

function filterTest(text: string | undefined, schema: Schema): EntryTest | undefined {
  if (text === undefined) return ALL;
  const filter = parseFilter(text);
  const matches = filter.ok ? compileFilter(filter.value, schema) : undefined;
  return matches && ((entry) => matches(entry) === true);
}

function listTest({ dns = [], subtrees = [] }: EntrySelection, normal: Normalize): EntryTest {
  const [named, tops] = [new Set(dns.map(normal)), new Set(subtrees.map(normal))];
  const isBelowTop = (dn: NormalDn): boolean => tops.has(dn) || (dn !== ROOT_DN && isBelowTop(parentDn(dn)));
  return ({ normalDn }) => named.has(normalDn) || isBelowTop(normalDn);
}

/** Undefined if the selection cannot be read. */
export function entryTest(
  selection: EntrySelection,
  schema: Schema,
  normal: Normalize,
): EntryTest | undefined {
  const { target, isInverted = false } = selection;
  const [byDn, byFilter] = target
    ? [dnTest(target, normal), filterTest(target.filter, schema)]
    : [listTest(selection, normal), ALL];
  return byDn && byFilter && ((entry) => (byDn(entry) && byFilter(entry)) !== isInverted);
}
