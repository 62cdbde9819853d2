// Attributes that the rules treat alike, each with the values that they single out.
import { valueAt } from '@/lib/base/memo';
import { listed } from '@/lib/base/sentence';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { isSecretType } from '@/lib/ldap/secret-values';
import type { Value } from '@/lib/ldap/value';
import { describeValueSelector } from '@/lib/simulator/access/describe';
import { isExemptFromWriteChecks } from '@/lib/simulator/access/evaluate';
import { rulesOf } from '@/lib/simulator/access/server-rules';
import { selectsValue } from '@/lib/simulator/access/target';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Simulator } from '@/lib/simulator/simulator';
import { OWN_DN, valueCases } from '../../../impact/attribute-cases';
import { truthCode } from '../../../partition/rule-classifier';

export interface ValueKind {
  readonly id: string;
  /** Such as `own DN`. */
  readonly words: string;
  readonly value?: Value | typeof OWN_DN;
}

export interface AttributeKind {
  readonly attribute: AttributeDescription;
  readonly names: string[];
  /** The first is `ANY_VALUE`. */
  readonly values: readonly ValueKind[];
}

export const ANY_VALUE: ValueKind = { id: 'any', words: 'other values' };
const OWN_VALUE: ValueKind = { id: 'own', words: 'own DN', value: OWN_DN };

/** Names the values that the same `val` rules select as this one. */
export function valueKindOf(
  server: SimulatedServer,
  attribute: AttributeDescription,
  value: Value,
): ValueKind {
  const selectors = [server.frontend, ...server.databases]
    .flatMap(({ rules }) => rules.forAttribute(attribute))
    .flatMap(({ rule }) => rule.source.target.value ?? [])
    .filter((selector) => selectsValue(selector, value, server.schema) !== false);
  if (selectors.length === 0) return ANY_VALUE;
  const lines = [...new Set(selectors.map(({ span }) => String(server.config.locate(span).line)))];
  const words = isSecretType(attribute.type)
    ? `the values on line ${listed(lines)}`
    : `values ${listed([...new Set(selectors.map(describeValueSelector))])}`;
  return { id: words, words, value };
}

/** `standsAlone` keeps an attribute that only slapd writes from sharing a kind with others. */
export function attributeKindsOf(
  simulator: Simulator,
  attributes: readonly AttributeDescription[],
  standsAlone: (attribute: AttributeDescription) => boolean = () => true,
): { kinds: AttributeKind[]; notes: string[] } {
  const { server } = simulator;
  const rules = rulesOf(server);
  const sides = { simulators: { before: simulator, after: simulator } };
  const kinds = new Map<string, AttributeKind>();
  const skipped: string[] = [];
  // An attribute that clients can write comes first, and so stands for its kind.
  const ordered = attributes.toSorted(
    (a, b) => Number(isExemptFromWriteChecks(a)) - Number(isExemptFromWriteChecks(b)),
  );
  for (const attribute of ordered) {
    const { name } = attribute;
    const found = valueCases(sides, [name]);
    skipped.push(...found.skipped);
    const values = found.cases.flatMap(({ value }) =>
      value === undefined ? [] : value === OWN_DN ? OWN_VALUE : valueKindOf(server, attribute, value),
    );
    const distinct = [...new Map(values.map((each) => [each.id, each])).values()];
    const key = [
      // Other operations write these two, so other restrictions hold.
      name === 'entry' || name === 'children',
      isExemptFromWriteChecks(attribute) && standsAlone(attribute),
      distinct.some((each) => each !== OWN_VALUE) ? name : distinct.length,
      rules.map((rule) => truthCode(rule.coversAttribute(attribute))).join(''),
    ].join();
    valueAt(kinds, key, () => ({ attribute, names: [], values: [ANY_VALUE, ...distinct] })).names.push(name);
  }
  const note = `Access to single values of ${listed(skipped)} is undetermined, because a clause uses what its val pattern captures.`;
  return { kinds: [...kinds.values()], notes: skipped.length > 0 ? [note] : [] };
}
