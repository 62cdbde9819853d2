// The intermediate states that an entry needs, where a single modify would leave slapd's memory wrong.
import type { AnyAttributeName } from '@/lib/config/catalog/names';
import { defaultValue, isDefault } from '@/lib/config/meaning/defaults';
import {
  saslProperties,
  securityOf,
  type ConfigValue,
  sameTexts,
  valueText,
} from '@/lib/config/meaning/values';
import { attributesOfNodes } from '../model/pairing';
import type { ConfigNode } from '../model/tree';
import { deleteEffectOf } from '../target/removal';

const SASL_DEFAULTS = ['noanonymous', 'noplain', 'minssf=0', 'maxssf=2147483647', 'maxbufsize=65536'];

export type AttributeValues = Iterable<readonly [AnyAttributeName, readonly ConfigValue[]]>;

export interface Stage {
  readonly to: ConfigNode;
  /** Attributes to write although they stay the same. */
  readonly rewritten?: readonly AnyAttributeName[];
  /** The step's summary, where the changed values do not explain it. */
  readonly purpose?: string;
}

/** A copy of the entry without its children, under the same parent, with some attributes replaced. */
export function copyWithValues(node: ConfigNode, values: AttributeValues = []): ConfigNode {
  const copy = Object.assign(node.copy(), { parent: node.parent });
  for (const [name, items] of values) copy.set(name, items);
  return copy;
}

function isOpenMdb(node: ConfigNode): boolean {
  return node.kind === 'database' && node.is('mdb') && node.texts('olcDisabled')[0] !== 'TRUE';
}

export function isBeingDisabled(from: ConfigNode, to: ConfigNode): boolean {
  return isOpenMdb(from) && !isOpenMdb(to);
}

/**
 * slapd's threads keep their handles on a database that closes, and then fail on the next one that opens. Rewriting
 * olcDbDirectory makes them release the handles, and olcHidden keeps them from getting new ones.
 */
function beforeClosing(node: ConfigNode): Stage[] {
  const to = copyWithValues(node, [['olcHidden', [{ value: 'TRUE' }]]]);
  const purpose = 'send clients away, so that it can be closed safely';
  return isOpenMdb(node) ? [{ to, rewritten: ['olcDbDirectory'], purpose }] : [];
}

/** slapd keeps each number of `sasl-secprops`, and its flags as a whole, until it is given others. */
function saslResets(from: ConfigNode, to: ConfigNode): string[] {
  const kindOf = (property: string): string => /^\w+=/.exec(property)?.[0] ?? '';
  const [had, has] = [from, to].map(
    (node) => new Set(saslProperties(node.items('olcSaslSecProps')).map(kindOf)),
  );
  const isPlainRemoval = has?.size === 0 && [...(had ?? [])].every((kind) => kind === '');
  return SASL_DEFAULTS.filter((each) => !isPlainRemoval && had?.has(kindOf(each)) && !has?.has(kindOf(each)));
}

/** The defaults to write first, where a delete alone would leave the old value in force. Undefined if none are needed. */
function withDefaultsFirst(from: ConfigNode, to: ConfigNode): ConfigNode | undefined {
  const between = copyWithValues(to);
  const wanted = securityOf(to.items('olcSecurity'));
  const removedFactors = [...securityOf(from.items('olcSecurity')).keys()].filter(
    (factor) => !wanted.has(factor),
  );
  const zeros = removedFactors.map((factor): ConfigValue => ({ value: `${factor}=0` }));
  const stated = to.texts('olcSecurity').join(' ');
  between.set('olcSecurity', [
    ...to.items('olcSecurity'),
    ...zeros.filter((zero) => !stated.split(/\s+/).includes(valueText(zero))),
  ]);
  for (const attribute of from.attributes.values()) {
    const { name, entry } = attribute;
    if (
      entry &&
      deleteEffectOf(from, name) === 'default-first' &&
      !to.get(name) &&
      !isDefault(attribute, from)
    )
      between.set(name, [{ value: defaultValue(entry, from) }]);
  }
  const resets = saslResets(from, to);
  if (resets.length > 0)
    between.set('olcSaslSecProps', [
      { value: [...saslProperties(to.items('olcSaslSecProps')), ...resets].join() },
    ]);
  return attributesOfNodes(between).every((name) => sameTexts(between.items(name), to.items(name)))
    ? undefined
    : between;
}

/** The stages that must be written before the entry gets the values of `to`. */
export function stagesBefore(from: ConfigNode, to: ConfigNode): Stage[] {
  const between = withDefaultsFirst(from, to);
  return [...(isBeingDisabled(from, to) ? beforeClosing(from) : []), ...(between ? [{ to: between }] : [])];
}

/** The stages that must be written before an entry is deleted. */
export function stagesOfRemoval(node: ConfigNode): Stage[] {
  // A subordinate is detached first, or its superior would go on searching it.
  const detached = copyWithValues(node, [['olcSubordinate', []]]);
  return [{ to: detached }, ...beforeClosing(detached)];
}
