// The valsort overlay: it sorts values in search results, and demands a weight where it sorts by one.
import type { ValueSort } from '@/lib/config/grammars/overlays';
import { settingsOf } from '@/lib/config/model/settings';
import { type NormalDn, isWithin } from '@/lib/ldap/dn/normal-dn';
import { type Attribute, findAttribute, normalValue, withAttribute } from '@/lib/ldap/entry';
import type { Schema } from '@/lib/ldap/schema/schema';
import { type Value, compareValues } from '@/lib/ldap/value';
import type { Operation } from '../operations/operation';
import { RESULT } from '../operations/result-codes';
import type { OverlayHooks, OverlayInstance } from './hooks';

/** A number as C reads it: in hexadecimal after `0x`, and in octal after `0`. */
const NUMBER = String.raw`\s*([+-]?)(0x[\da-f]+|0[0-7]*|[1-9]\d*)`;
const LEADING_NUMBER = new RegExp(`^${NUMBER}`, 'i');
const WEIGHT = new RegExp(String.raw`^[^{]*\{(?:${NUMBER})?\}`, 'i');

function numberIn([, sign, digits = '0']: readonly (string | undefined)[]): number {
  return (sign === '-' ? -1 : 1) * Number(/^0\d/.test(digits) ? `0o${digits}` : digits);
}

function sorted(
  { description, values }: Attribute,
  { isWeighted, order }: ValueSort,
  schema: Schema,
): readonly Value[] {
  const weights = values.map((value) => (isWeighted ? WEIGHT.exec(String(value)) : []));
  const firstBad = weights.indexOf(null);
  const strip = (value: Value): Value => (isWeighted ? String(value).replace(WEIGHT, '') : value);
  // slapd gives up at a stored value without a weight, and leaves those before it stripped.
  if (firstBad >= 0) return values.map((value, at) => (at < firstBad ? strip(value) : value));
  const direction = !order ? 0 : order.endsWith('descend') ? -1 : 1;
  const compare = (a: Value, b: Value): number =>
    order?.startsWith('numeric')
      ? numberIn(LEADING_NUMBER.exec(String(a)) ?? []) - numberIn(LEADING_NUMBER.exec(String(b)) ?? [])
      : compareValues(a, b);
  return values
    .map((value, at) => ({
      value: strip(value),
      key: strip(normalValue(description, value, schema)),
      weight: numberIn(weights[at] ?? []),
    }))
    .sort((a, b) => a.weight - b.weight || direction * compare(a.key, b.key))
    .map(({ value }) => value);
}

export function valsort(instance: OverlayInstance): OverlayHooks {
  const rules = settingsOf(instance.overlay, 'valsort-attr').flatMap(({ value, directive: { span } }) =>
    value ? { ...value, span } : [],
  );
  /** Only the first change of an attribute that has values is looked at. */
  const requireWeights = (operation: Operation, dn: NormalDn, written: readonly Attribute[]): void => {
    for (const { attribute, base, isWeighted, span } of rules) {
      const given = written.find(({ description, values }) => description === attribute && values.length > 0);
      if (isWeighted && isWithin(dn, base) && given?.values.some((value) => !WEIGHT.test(String(value))))
        instance.refuse(
          operation,
          RESULT.constraintViolation,
          `Each value of ${attribute.name} needs a weight, such as {1}.`,
          span,
        );
    }
  };
  return {
    add(operation, request, next) {
      requireWeights(operation, request.entry.normalDn, request.entry.attributes);
      next(request);
    },
    modify(operation, request, next) {
      requireWeights(operation, request.dn.normal, request.changes);
      next(request);
    },
    respond: (operation, found, { selection, client }) =>
      rules.reduce((entry, rule) => {
        const held = isWithin(entry.normalDn, rule.base) && findAttribute(entry, rule.attribute);
        // Another overlay's search gets whole entries, whatever it asks for.
        if (!held || (client && !selection.includes(rule.attribute))) return entry;
        instance.explain(operation, 'info', `It sorts the values of ${rule.attribute.name}.`, rule.span);
        return withAttribute(entry, rule.attribute, sorted(held, rule, operation.server.schema));
      }, found),
  };
}
