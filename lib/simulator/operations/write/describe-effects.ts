// What a request wrote, as LDIF change records and in sentences.
import { valueAt } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, findAttribute } from '@/lib/ldap/entry';
import type { Change, Modification } from '@/lib/ldap/ldif/change';
import { formatChange } from '@/lib/ldap/ldif/write';
import { type Value, toByteString } from '@/lib/ldap/value';
import type { Effects, EntryEffect } from './effects';
import { STAMPS } from './stamps';

/** One sentence about what a request changes besides what it asks for, and the entries concerned. */
export interface SideEffect {
  readonly sentence: string;
  readonly entries: readonly string[];
}

/** What the request itself names. */
export interface Asked {
  readonly dn: NormalDn | undefined;
  readonly attributes: ReadonlySet<string>;
}

function without(values: readonly Value[], others: readonly Value[]): Value[] {
  const keys = new Set(others.map(toByteString));
  return values.filter((value) => !keys.has(toByteString(value)));
}

function modificationsBetween(before: Entry, after: Entry): Modification[] {
  const descriptions = new Set(
    [...before.attributes, ...after.attributes].map(({ description }) => description),
  );
  return [...descriptions].flatMap((description): Modification[] => {
    const attribute = description.name;
    const [old = [], values = []] = [before, after].map((entry) => findAttribute(entry, description)?.values);
    if (old === values || STAMPS.has(attribute)) return [];
    const [removed, added] = [without(old, values), without(values, old)];
    // Naming the values that go would show an old password.
    if (
      removed.length > 0 &&
      (attribute === 'userPassword' || (removed.length === old.length && added.length > 0))
    )
      return [{ operation: 'replace', attribute, values }];
    const changes = [
      { operation: 'delete', attribute, values: removed },
      { operation: 'add', attribute, values: added },
    ] as const;
    return changes.filter((change) => change.values.length > 0);
  });
}

function recordOf({ before, after }: EntryEffect): Change[] {
  if (!after) return before ? [{ kind: 'delete', dn: before.dn }] : [];
  if (!before) {
    const attributes = after.attributes
      .filter(({ description }) => !STAMPS.has(description.name))
      .map(({ description, values }) => ({ attribute: description.name, values }));
    return [{ kind: 'add', dn: after.dn, attributes }];
  }
  const modifications = modificationsBetween(before, after);
  return modifications.length > 0 ? [{ kind: 'modify', dn: after.dn, modifications }] : [];
}

/** One record for each entry, without the attributes in which slapd notes who wrote it and when. */
export function effectsAsLdif({ renamed, entries }: Effects): string {
  return [...(renamed ? [renamed] : []), ...entries.flatMap(recordOf)]
    .map((change) => formatChange(change))
    .join('\n');
}

function verbOf(modifications: readonly Modification[]): 'adds' | 'removes' | 'changes' {
  const [first, second] = modifications;
  if (second || (first?.operation === 'replace' && first.values.length > 0)) return 'changes';
  return first?.operation === 'add' ? 'adds' : 'removes';
}

/** The same change to several entries. `added` has each value that it writes. */
interface Repeated {
  readonly verb: string;
  readonly attribute: string;
  readonly dns: string[];
  readonly added: Set<Value>;
}

function sentenceAbout({ verb, attribute, dns: { length: count }, added }: Repeated): string {
  const [value] = added;
  const result = verb === 'changes' && added.size === 1 ? ` to ${String(value)}` : '';
  const preposition = verb === 'adds' ? 'to' : verb === 'removes' ? 'from' : 'in';
  return /^(unique)?member$/i.test(attribute)
    ? `Also ${verb} this ${attribute} ${preposition} ${countOf(count, 'group')}${result}.`
    : `Also ${verb} a value of ${attribute} ${preposition} ${countOf(count, 'entry', 'entries')}${result}.`;
}

export function sideEffectsOf({ entries }: Effects, asked: Asked): SideEffect[] {
  const inOthers = new Map<string, Repeated>();
  const inOwn = new Map<string, string[]>();
  for (const { before, after } of entries) {
    if (!after) continue;
    const modifications = modificationsBetween(before ?? { ...after, attributes: [] }, after);
    for (const attribute of new Set(modifications.map((each) => each.attribute))) {
      const own = modifications.filter((each) => each.attribute === attribute);
      const verb = verbOf(own);
      if (after.normalDn !== asked.dn) {
        const { dns, added } = valueAt(inOthers, `${verb} ${attribute}`, () => ({
          verb,
          attribute,
          dns: [],
          added: new Set<Value>(),
        }));
        dns.push(after.dn);
        for (const value of own.at(-1)?.values ?? []) added.add(value);
      } else if (!asked.attributes.has(attribute))
        valueAt(inOwn, verb === 'removes' ? verb : 'sets', () => []).push(attribute);
    }
  }
  return [
    ...[...inOthers.values()].map((each) => ({ sentence: sentenceAbout(each), entries: each.dns })),
    ...[...inOwn].map(([verb, names]) => ({
      sentence: `Also ${verb} the entry's ${listed(names)}.`,
      entries: [],
    })),
  ];
}
