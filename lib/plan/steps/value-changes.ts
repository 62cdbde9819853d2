// Builds the modify that changes one entry's values, in a form that also updates slapd's memory correctly.
import { commonPositions } from '@/lib/base/common-positions';
import { catalogOrder } from '@/lib/config/catalog/catalog';
import type { AnyAttributeName, AttributeName } from '@/lib/config/catalog/names';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { isDefault } from '@/lib/config/meaning/defaults';
import { limitsSetBy } from '@/lib/config/meaning/inheritance';
import { isOrdered, sameTexts, valueText } from '@/lib/config/meaning/values';
import type { JsonValue } from '@/lib/ldap/json-value';
import { attributesOfNodes } from '../model/pairing';
import { isReplica } from '../model/replication';
import { type NodeAttribute, type ConfigNode, numbered } from '../model/tree';
import { deleteEffectOf } from '../target/removal';
import type { ValueChange } from '../types';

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
 * Makes slapd reload an attribute into its memory, and leaves the entry as it is. For an absent one, slapd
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

/** Without an equality rule, slapd can neither find a value nor tell that a new one is no duplicate. */
function hasEqualityRule(attribute: NodeAttribute): boolean {
  const type = attribute.items.find(({ schema }) => schema)?.schema?.attributeType(attribute.name);
  return type ? !!type.equality : isOrdered(attribute);
}

/** A delete that lists the old values is preferred, because it fails if somebody else has changed them. */
function canDeleteByValue(node: ConfigNode, attribute: NodeAttribute): boolean {
  const { entry, items, lacksNumbers } = attribute;
  if (!entry || entry.liveEdit === 'replace' || entry.secret === 'arguments' || lacksNumbers) return false;
  // slapd reads past the end of an index value that has no kinds.
  if (entry.name === 'index') return items.every((item) => /\s/.test(valueText(item).trim()));
  // cn=config's default access rule is shown like any other, but slapd's memory has no such rule to delete.
  if (entry.name === 'access' && isDefault(attribute, node)) return false;
  return hasEqualityRule(attribute);
}

/** The positions of the values that stay where they are, before and after. */
function keptPositions(node: ConfigNode, from: NodeAttribute, to: NodeAttribute): [number, number][] {
  const [before, after] = [from.items.map(valueText), to.items.map(valueText)];
  const hasDuplicates = new Set(after.map((text) => text.toLowerCase())).size < after.length;
  const inserts =
    to.entry?.liveEdit === 'insert' &&
    (hasBehaviour(node.release, 'insertsMappings') || to.entry.name !== 'authz-regexp');
  if (inserts && !hasDuplicates) return commonPositions(before, after);
  // Elsewhere slapd puts each new value last, whatever its number.
  const kept: [number, number][] = [];
  for (const [at, text] of before.entries()) if (text === after[kept.length]) kept.push([at, kept.length]);
  return kept;
}

function without(attribute: NodeAttribute, kept: readonly number[]): ValueChange['values'] {
  const positions = new Set(kept);
  return numbered(attribute).filter((_, at) => !positions.has(at));
}

function removal(node: ConfigNode, from: NodeAttribute): ValueChange[] {
  return [
    { operation: 'delete', attribute: from.name, values: canDeleteByValue(node, from) ? numbered(from) : [] },
  ];
}

function edit(
  node: ConfigNode,
  from: NodeAttribute | undefined,
  to: NodeAttribute,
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
  // slapd refuses the delete within a replace, but accepts a separate delete that an add follows.
  if (to.entry?.removedWith) return [...removal(node, from), ...change('add', name, numbered(to))];
  if (!canDeleteByValue(node, from)) return change('replace', name, numbered(to));
  if (isOrdered(to) || to.entry?.name === 'index' || /^(no|merges)$/.test(to.entry?.repeats ?? ''))
    return [...change('delete', name, removed), ...change('add', name, added)];
  // One value may stand for several in memory, and only a replace sets that right.
  return change('replace', name, numbered(to));
}

/** A new `limits` rule starts from the database's own limits of the moment, and after a restart from the global ones. */
function ownLimitsToClear(
  from: ConfigNode,
  to: ConfigNode,
  changes: readonly ValueChange[],
): AttributeName[] {
  const written = new Set(
    changes.filter(({ operation }) => operation !== 'delete').flatMap(({ values }) => values),
  );
  const all = to.get('olcLimits');
  const rules = all
    ? all.items.filter((_, at) => written.has(numbered(all, all.items.slice(at, at + 1), at)[0] ?? ''))
    : [];
  return OWN_LIMITS.filter((name) =>
    Object.keys(limitsSetBy(from.items(name))).some((key) =>
      rules.some((rule) => !(key in limitsSetBy([rule]))),
    ),
  );
}

/** The attribute whose change makes slapd close a database and open it again, if there is one. */
export function reopeningSetting(from: ConfigNode, to: ConfigNode): AnyAttributeName | undefined {
  return attributesOfNodes(to, from).find(
    (name) =>
      to.entryOf(name)?.reopens &&
      !sameTexts(from.items(name), to.items(name)) &&
      (to.get(name) ?? !deleteEffectOf(to, name)),
  );
}

/** Attributes to write again: slapd resets them when another one changes, or needs them in the same modify. */
function attributesToRewrite(from: ConfigNode, to: ConfigNode): AttributeName[] {
  const changes = (name: AnyAttributeName): boolean => !sameTexts(from.items(name), to.items(name));
  return [
    // Only a write of olcDbDirectory makes all threads release a database that is reopened.
    ...(reopeningSetting(from, to) ? (['olcDbDirectory'] as const) : []),
    ...(changes('olcDbIDAssertBind') ? (['olcDbIDAssertAuthzFrom', 'olcDbIDAssertPassThru'] as const) : []),
    ...(changes('olcSyncrepl') && from.get('olcSyncrepl') ? (['olcMultiProvider'] as const) : []),
    ...(changes('olcRestrict') && to.texts('olcReadOnly')[0] === 'TRUE' ? (['olcReadOnly'] as const) : []),
  ];
}

/** Attributes to reset even if the entry lacks them, because deleting another one leaves them wrong in slapd's memory. */
function attributesToReset(from: ConfigNode, to: ConfigNode): AttributeName[] {
  const replacesMaxTtl =
    from.get('olcDDSmaxTtl') && !sameTexts(from.items('olcDDSmaxTtl'), to.items('olcDDSmaxTtl'));
  return [
    ...(replacesMaxTtl ? (['olcDDSminTtl'] as const) : []),
    // Only a delete of syncrepl makes a replica take writes again.
    ...(from.get('olcUpdateDN') && !isReplica(to) ? (['olcSyncrepl'] as const) : []),
  ];
}

/** The changes of one modify. `rewritten` names attributes to write although they stay the same. */
export function valueChanges(
  from: ConfigNode,
  to: ConfigNode,
  rewritten: readonly AnyAttributeName[] = [],
): ValueChange[] {
  const again = new Set(
    [...rewritten, ...attributesToRewrite(from, to), ...attributesToReset(from, to)].map((name) =>
      to.keyOf(name),
    ),
  );
  const rank = (name: AnyAttributeName): number => catalogOrder(to.entryOf(name));
  const editOf = (name: AnyAttributeName, old = from.get(name)): ValueChange[] => {
    const attribute = to.get(name);
    const isRewritten = again.has(to.keyOf(name));
    if (!attribute || (!isRewritten && sameTexts(old?.items, attribute.items))) return [];
    return edit(from, old, attribute, isRewritten);
  };
  // Until they are cleared, a database's own limits also hold the earlier global ones.
  const toClear = rewritten.includes('olcLimits')
    ? OWN_LIMITS
    : ownLimitsToClear(from, to, editOf('olcLimits'));
  const cleared = toClear.map((name) => to.keyOf(name));
  const names = attributesOfNodes(to, from).sort((a, b) => rank(a) - rank(b));
  const isCleared = (name: AnyAttributeName): boolean => cleared.includes(to.keyOf(name));
  return [
    ...names.toReversed().flatMap((name) => {
      const old = from.get(name);
      return old && (!to.get(name) || isCleared(name)) ? removal(from, old) : [];
    }),
    ...[...rewritten, ...attributesToReset(from, to)]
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
