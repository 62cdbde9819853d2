// The modify that takes one entry from some values to others, in a way that slapd's memory follows.
import { catalogOrder } from '@/lib/config/catalog/catalog';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import type { JsonValue } from '@/lib/ldap/json-value';
import { isDefault } from '@/lib/config/meaning/defaults';
import { limitsSetBy } from '@/lib/config/meaning/inheritance';
import { attributeNames, commonPositions } from '../model/pairing';
import { isReplica } from '../model/replication';
import { removalOf } from '../target/removal';
import { isOrdered, sameTexts, textOf } from '@/lib/config/meaning/values';
import { type Attribute, type ConfigNode, numbered } from '../model/tree';
import type { ValueChange } from '../types';
import type { AnyAttributeName, AttributeName } from '@/lib/config/catalog/names';

const OWN_LIMITS: readonly AttributeName[] = ['olcSizeLimit', 'olcTimeLimit'];
/** Any valid value of each, for `touch`. */
const SAMPLES = new Map<AnyAttributeName, string>([
  ['olcReadOnly', 'FALSE'],
  ['olcRestrict', 'compare'],
  ['olcRequires', 'none'],
]);

function change(
  operation: ValueChange['operation'],
  attribute: string,
  values: ValueChange['values'],
): ValueChange[] {
  return values.length > 0 ? [{ operation, attribute, values }] : [];
}

/**
 * Makes slapd set an attribute anew in its memory, and leaves the entry as it is. For an absent one, slapd
 * skips the add, since the entry ends up without the attribute, and runs the delete.
 */
export function touch(
  node: ConfigNode,
  name: AnyAttributeName,
  sample: JsonValue = SAMPLES.get(name) ?? '0',
): ValueChange[] {
  const attribute = node.get(name);
  if (attribute) return change('replace', attribute.name, numbered(attribute));
  return [...change('add', name, [sample]), { operation: 'delete', attribute: name, values: [] }];
}

/** Without one, slapd can neither find a value nor tell that a new one is no duplicate. */
function hasEqualityRule(attribute: Attribute): boolean {
  const type = attribute.items.find(({ schema }) => schema)?.schema?.attributeType(attribute.name);
  return type ? !!type.equality : isOrdered(attribute);
}

/** A delete that names the old values fails if somebody has changed them. */
function canDeleteByValue(node: ConfigNode, attribute: Attribute): boolean {
  const { entry, items, lacksNumbers } = attribute;
  if (!entry || entry.liveEdit === 'replace' || entry.secret === 'arguments' || lacksNumbers) return false;
  // slapd reads past the end of an index value that has no kinds.
  if (entry.name === 'index') return items.every((item) => /\s/.test(textOf(item).trim()));
  // The rule that guards cn=config by default is shown like any other, but is not one in memory.
  if (entry.name === 'access' && isDefault(attribute, node)) return false;
  return hasEqualityRule(attribute);
}

/** The positions of the values that stay where they are, before and after. */
function keptPositions(node: ConfigNode, from: Attribute, to: Attribute): [number, number][] {
  const [before, after] = [from.items.map(textOf), to.items.map(textOf)];
  const hasTwins = new Set(after.map((text) => text.toLowerCase())).size < after.length;
  const inserts =
    to.entry?.liveEdit === 'insert' &&
    (hasBehaviour(node.release, 'insertsMappings') || to.entry.name !== 'authz-regexp');
  if (inserts && !hasTwins) return commonPositions(before, after);
  // Elsewhere slapd puts each new value last, whatever its number.
  const kept: [number, number][] = [];
  for (const [at, text] of before.entries()) if (text === after[kept.length]) kept.push([at, kept.length]);
  return kept;
}

function without(attribute: Attribute, kept: readonly number[]): ValueChange['values'] {
  const positions = new Set(kept);
  return numbered(attribute).filter((_, at) => !positions.has(at));
}

function removal(node: ConfigNode, from: Attribute): ValueChange[] {
  return [
    { operation: 'delete', attribute: from.name, values: canDeleteByValue(node, from) ? numbered(from) : [] },
  ];
}

function edit(
  node: ConfigNode,
  from: Attribute | undefined,
  to: Attribute,
  isRewritten: boolean,
): ValueChange[] {
  if (!from) return change('add', to.name, numbered(to));
  const { name } = from;
  const kept = isRewritten ? [] : keptPositions(node, from, to);
  const [removed, added] = [
    without(
      from,
      kept.map(([at]) => at),
    ),
    without(
      to,
      kept.map(([, at]) => at),
    ),
  ];
  const isAppend =
    removed.length === 0 && hasEqualityRule(from) && !from.lacksNumbers && to.entry?.liveEdit !== 'replace';
  if (isAppend && !(to.entry?.name === 'access' && isDefault(from, node))) return change('add', name, added);
  // The refusal of its delete would end a replace, but is forgotten after an add of its own.
  if (to.entry?.removedWith) return [...removal(node, from), ...change('add', name, numbered(to))];
  if (!canDeleteByValue(node, from)) return change('replace', name, numbered(to));
  if (isOrdered(to) || to.entry?.name === 'index' || /^(no|merges)$/.test(to.entry?.repeats ?? ''))
    return [...change('delete', name, removed), ...change('add', name, added)];
  // One value may stand for several in memory, and only a replace sets that right.
  return change('replace', name, numbered(to));
}

/** A new `limits` rule starts from the database's own limits of the moment, and after a restart from the global ones. */
function limitsInTheWay(from: ConfigNode, to: ConfigNode, changes: readonly ValueChange[]): AttributeName[] {
  const written = changes.filter(({ operation }) => operation !== 'delete').flatMap(({ values }) => values);
  const all = to.get('olcLimits');
  const rules = all
    ? all.items.filter((_, at) => written.includes(numbered(all, all.items.slice(at, at + 1), at)[0] ?? ''))
    : [];
  return OWN_LIMITS.filter((name) =>
    Object.keys(limitsSetBy(from.items(name))).some((key) =>
      rules.some((rule) => !(key in limitsSetBy([rule]))),
    ),
  );
}

/** The attribute whose change makes slapd close a database and open it again, if there is one. */
export function reopeningSetting(from: ConfigNode, to: ConfigNode): AnyAttributeName | undefined {
  return attributeNames(to, from).find(
    (name) =>
      to.entryOf(name)?.reopens &&
      !sameTexts(from.items(name), to.items(name)) &&
      (to.get(name) ?? !removalOf(to, name)),
  );
}

/** Attributes to write again: slapd forgets them when it is given another, or needs them written with it. */
function disturbed(from: ConfigNode, to: ConfigNode): AttributeName[] {
  const changes = (name: AnyAttributeName): boolean => !sameTexts(from.items(name), to.items(name));
  return [
    // Only a write of its folder makes all threads let go of a database that is opened again.
    ...(reopeningSetting(from, to) ? (['olcDbDirectory'] as const) : []),
    ...(changes('olcDbIDAssertBind') ? (['olcDbIDAssertAuthzFrom', 'olcDbIDAssertPassThru'] as const) : []),
    ...(changes('olcSyncrepl') && from.get('olcSyncrepl') ? (['olcMultiProvider'] as const) : []),
    ...(changes('olcRestrict') && to.texts('olcReadOnly')[0] === 'TRUE' ? (['olcReadOnly'] as const) : []),
  ];
}

/** Attributes whose part of slapd's memory a delete of another leaves wrong, even where the entry lacks them. */
function leftBehind(from: ConfigNode, to: ConfigNode): AttributeName[] {
  const replacesMaxTtl =
    from.get('olcDDSmaxTtl') && !sameTexts(from.items('olcDDSmaxTtl'), to.items('olcDDSmaxTtl'));
  return [
    ...(replacesMaxTtl ? (['olcDDSminTtl'] as const) : []),
    // Only a delete of syncrepl makes a replica take writes again.
    ...(from.get('olcUpdateDN') && !isReplica(to) ? (['olcSyncrepl'] as const) : []),
  ];
}

/** `rewritten` names attributes to write although they stay the same. */
export function valueChanges(
  from: ConfigNode,
  to: ConfigNode,
  rewritten: readonly AnyAttributeName[] = [],
): ValueChange[] {
  const again = new Set(
    [...rewritten, ...disturbed(from, to), ...leftBehind(from, to)].map((name) => to.keyOf(name)),
  );
  const rank = (name: AnyAttributeName): number => catalogOrder(to.entryOf(name));
  const editOf = (name: AnyAttributeName, old = from.get(name)): ValueChange[] => {
    const attribute = to.get(name);
    const isRewritten = again.has(to.keyOf(name));
    if (!attribute || (!isRewritten && sameTexts(old?.items, attribute.items))) return [];
    return edit(from, old, attribute, isRewritten);
  };
  // Until they are cleared, a database's own limits also hold the earlier global ones.
  const inTheWay = rewritten.includes('olcLimits')
    ? OWN_LIMITS
    : limitsInTheWay(from, to, editOf('olcLimits'));
  const cleared = inTheWay.map((name) => to.keyOf(name));
  const names = attributeNames(to, from).sort((a, b) => rank(a) - rank(b));
  const isCleared = (name: AnyAttributeName): boolean => cleared.includes(to.keyOf(name));
  return [
    ...names.toReversed().flatMap((name) => {
      const old = from.get(name);
      return old && (!to.get(name) || isCleared(name)) ? removal(from, old) : [];
    }),
    ...[...rewritten, ...leftBehind(from, to)]
      .filter((name) => !from.get(name) && !to.get(name))
      .flatMap((name) => touch(to, name)),
    ...names.flatMap((name) => {
      const attribute = to.get(name);
      return attribute && isCleared(name) ? edit(from, undefined, attribute, false) : editOf(name);
    }),
    ...[...new Set(names.flatMap((name) => (!to.get(name) && to.entryOf(name)?.removedWith) || []))].flatMap(
      (name) => touch(to, name, 'FALSE'),
    ),
  ];
}
