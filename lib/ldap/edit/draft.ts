import type { DirectoryEntry } from '../dataset/directory';
import { formatRdn, parseDn, type Rdn } from '../dn/dn';
import type { ChangeAttribute, Modification } from '../ldif/change';
import type { AttributeType, Schema } from '../schema/schema';
import { toBase64, type Value } from '../value';

/** The attributes of an entry as it is edited. */
export type EntryDraft = readonly ChangeAttribute[];

const keyOf = (value: Value): string => (typeof value === 'string' ? `t${value}` : `b${toBase64(value)}`);
const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

function without(values: readonly Value[], others: readonly Value[]): Value[] {
  const known = new Set(others.map(keyOf));
  return values.filter((value) => !known.has(keyOf(value)));
}

export function valuesIn(draft: EntryDraft, name: string): readonly Value[] {
  return draft.find(({ attribute }) => sameName(attribute, name))?.values ?? [];
}

export function withValues(draft: EntryDraft, name: string, values: readonly Value[]): EntryDraft {
  return draft.some(({ attribute }) => sameName(attribute, name))
    ? draft.map((each) => (sameName(each.attribute, name) ? { ...each, values } : each))
    : [...draft, { attribute: name, values }];
}

/** Leaves out the fields that were added but not filled in. */
export function filledIn(draft: EntryDraft): EntryDraft {
  return draft
    .map(({ attribute, values }) => ({ attribute, values: values.filter((value) => value !== '') }))
    .filter(({ values }) => values.length > 0);
}

/**
 * The modifications from one draft to another. They name only the values that differ, so the server refuses them
 * if one is gone meanwhile.
 */
export function diffDrafts(before: EntryDraft, after: EntryDraft, schema: Schema): Modification[] {
  const names = new Map([...after, ...before].map(({ attribute }) => [attribute.toLowerCase(), attribute]));
  return [...names.values()].flatMap((attribute): Modification[] => {
    const old = valuesIn(before, attribute);
    const values = valuesIn(after, attribute).filter((value) => value !== '' || old.includes(''));
    const [removed, added] = [without(old, values), without(values, old)];
    if (removed.length + added.length === 0) return [];
    // slapd cannot find a single value of a type without an equality rule.
    if (old.length > 0 && !schema.describeLoosely(attribute)?.type.equality)
      return [{ operation: 'replace', attribute, values }];
    const steps: Modification[] = [
      { operation: 'delete', attribute, values: removed },
      { operation: 'add', attribute, values: added },
    ];
    return steps.filter((step) => step.values.length > 0);
  });
}

/** Carries the edits from `before` to `after` over to a newer state of the entry. */
export function rebaseDraft(
  before: EntryDraft,
  after: EntryDraft,
  latest: EntryDraft,
  schema: Schema,
): EntryDraft {
  return diffDrafts(before, after, schema).reduce((draft, { operation, attribute, values }) => {
    const replaces =
      operation === 'replace' || (operation === 'add' && schema.describeLoosely(attribute)?.type.singleValue);
    const kept = replaces ? [] : without(valuesIn(draft, attribute), values);
    return withValues(draft, attribute, operation === 'delete' ? kept : [...kept, ...values]);
  }, latest);
}

/** The attributes that both the edit and somebody else have changed, with the values that they have now. */
export function changedByBoth(
  before: EntryDraft,
  after: EntryDraft,
  latest: EntryDraft,
  schema: Schema,
): EntryDraft {
  const changedIn = (draft: EntryDraft): string[] =>
    diffDrafts(before, draft, schema).map(({ attribute }) => attribute);
  const theirs = changedIn(latest);
  return [...new Set(changedIn(after))]
    .filter((name) => theirs.some((other) => sameName(name, other)))
    .map((attribute) => ({ attribute, values: valuesIn(latest, attribute) }));
}

/** If the edit takes away a value that names the entry, the RDN that it asks for instead. Only a rename can do that. */
export function rdnAskedFor(dn: string, before: EntryDraft, after: EntryDraft): string | undefined {
  const rdns = parseDn(dn);
  const own = (rdns.ok && rdns.value[0]) || [];
  const has = (draft: EntryDraft, { type, value }: Rdn[number]): boolean =>
    valuesIn(draft, type).some((each) => sameName(keyOf(each), keyOf(value)));
  const isLost = (ava: Rdn[number]): boolean => has(before, ava) && !has(after, ava);
  if (!own.some(isLost)) return undefined;
  return formatRdn(
    own.map((ava) => {
      const values = valuesIn(filledIn(after), ava.type);
      const value = without(values, valuesIn(before, ava.type))[0] ?? values[0] ?? ava.value;
      return isLost(ava) ? { type: ava.type, value } : ava;
    }),
  );
}

/** What all of a draft's classes, with their superiors, require and allow. */
export function attributesFor(
  draft: EntryDraft,
  schema: Schema,
): Record<'required' | 'allowed', ReadonlySet<AttributeType>> {
  const classes = valuesIn(draft, 'objectClass').flatMap((name) => schema.objectClass(String(name)) ?? []);
  const required = new Set([schema.builtIn('objectClass').type, ...classes.flatMap(({ must }) => must)]);
  const optional = classes.some(({ name }) => name === 'extensibleObject')
    ? schema.attributeTypes.filter(({ operational }) => !operational)
    : classes.flatMap(({ may }) => may);
  return { required, allowed: new Set([...required, ...optional]) };
}

/** The syntax alone decides on `;binary`: slapd demands it for certificates, and refuses it for photos. */
export function transferName({ name, syntax }: AttributeType): string {
  return syntax.binaryTransfer ? `${name};binary` : name;
}

/** The draft with an empty field for each required attribute that it lacks. */
export function withRequired(draft: EntryDraft, schema: Schema): EntryDraft {
  const present = new Set(draft.map(({ attribute }) => schema.describeLoosely(attribute)?.type));
  const missing = [...attributesFor(draft, schema).required].filter((type) => !present.has(type));
  return [...draft, ...missing.map((type) => ({ attribute: transferName(type), values: [] }))];
}

/** The attributes that a user may edit: neither secrets nor operational ones. */
export function draftOf({ attributes }: DirectoryEntry): EntryDraft {
  return attributes
    .filter(({ operational, secret }) => !operational && !secret)
    .map(({ name, values }) => ({ attribute: name, values }));
}
