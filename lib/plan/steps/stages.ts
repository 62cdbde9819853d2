// The states that an entry must pass through, where one modify would leave slapd's memory wrong.
import { defaultValue, isDefault } from '@/lib/config/meaning/defaults';
import { saslProperties, securityOf } from '@/lib/config/meaning/values';
import { attributeNames } from '../model/pairing';
import { removalOf } from '../target/removal';
import { type ConfigValue, sameTexts, textOf } from '@/lib/config/meaning/values';
import type { ConfigNode } from '../model/tree';
import type { AnyAttributeName } from '@/lib/config/catalog/names';

const SASL_DEFAULTS = ['noanonymous', 'noplain', 'minssf=0', 'maxssf=2147483647', 'maxbufsize=65536'];

export type Values = Iterable<readonly [AnyAttributeName, readonly ConfigValue[]]>;

export interface Stage {
  readonly to: ConfigNode;
  /** Attributes to write although they stay the same. */
  readonly rewritten?: readonly AnyAttributeName[];
  /** What it is for, where its values do not tell. */
  readonly purpose?: string;
}

/** A copy of the entry alone, at the same place. */
export function withValues(node: ConfigNode, values: Values = []): ConfigNode {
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
 * slapd's threads keep their hold on a database that closes, and then fail on the next that opens. A write of its
 * folder makes them let go, and hiding it keeps them from taking hold again.
 */
function beforeClosing(node: ConfigNode): Stage[] {
  const to = withValues(node, [['olcHidden', [{ value: 'TRUE' }]]]);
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

/** The values to pass through, where deleting one leaves it in force. Undefined if none are needed. */
function passage(from: ConfigNode, to: ConfigNode): ConfigNode | undefined {
  const between = withValues(to);
  const wanted = securityOf(to.items('olcSecurity'));
  const lifted = [...securityOf(from.items('olcSecurity')).keys()].filter((factor) => !wanted.has(factor));
  const zeros = lifted.map((factor): ConfigValue => ({ value: `${factor}=0` }));
  const stated = to.texts('olcSecurity').join(' ');
  between.set('olcSecurity', [
    ...to.items('olcSecurity'),
    ...zeros.filter((zero) => !stated.split(/\s+/).includes(textOf(zero))),
  ]);
  for (const attribute of from.attributes.values()) {
    const { name, entry } = attribute;
    if (entry && removalOf(from, name) === 'default-first' && !to.get(name) && !isDefault(attribute, from))
      between.set(name, [{ value: defaultValue(entry, from) }]);
  }
  const resets = saslResets(from, to);
  if (resets.length > 0)
    between.set('olcSaslSecProps', [
      { value: [...saslProperties(to.items('olcSaslSecProps')), ...resets].join() },
    ]);
  return attributeNames(between).every((name) => sameTexts(between.items(name), to.items(name)))
    ? undefined
    : between;
}

/** Those before `to` itself. */
export function stagesBefore(from: ConfigNode, to: ConfigNode): Stage[] {
  const between = passage(from, to);
  return [...(isBeingDisabled(from, to) ? beforeClosing(from) : []), ...(between ? [{ to: between }] : [])];
}

/** Those before an entry is deleted. */
export function stagesOfRemoval(node: ConfigNode): Stage[] {
  // Its superior would go on searching it.
  const parted = withValues(node, [['olcSubordinate', []]]);
  return [{ to: parted }, ...beforeClosing(parted)];
}
