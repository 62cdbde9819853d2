// The schema's checks on the values of one attribute.
import { shortened } from '@/lib/base/sentence';
import { createAttribute, normalValue, normalValues, withoutOrderPrefix, type Attribute } from './entry';
import { OBJECT_CLASS_SYNTAX } from './matching/syntaxes';
import { violation, type SchemaViolation } from './schema-violation';
import type { Schema } from './schema/schema';
import type { AttributeDescription } from './schema/types';
import { toByteString, type Value } from './value';

const UNDEFINED_TYPE = 17;
const CONSTRAINT_VIOLATION = 19;
const VALUE_EXISTS = 20;
const INVALID_SYNTAX = 21;

export function tooManyValues({ description: { name }, values }: Attribute): SchemaViolation {
  return violation(CONSTRAINT_VIOLATION, `\`${name}\` takes a single value.`, {
    attribute: name,
    value: values[1],
  });
}

/** The value as slapd stores it, or undefined if its syntax refuses it. */
export function storedValue({ type }: AttributeDescription, value: Value, schema: Schema): Value | undefined {
  const bare = type.ordered ? withoutOrderPrefix(value) : value;
  if (!type.syntax.pretty) return type.syntax.validate(bare, schema) ? value : undefined;
  const pretty = type.syntax.pretty(bare, schema);
  if (pretty === undefined || bare === value) return pretty;
  return String(value).slice(0, value.length - bare.length) + String(pretty);
}

function checkDescription(
  { type, name, options }: AttributeDescription,
  schema: Schema,
): SchemaViolation | undefined {
  const refuse = (message: string): SchemaViolation =>
    violation(UNDEFINED_TYPE, message, { attribute: name });
  if (!schema.describe(name)) return refuse(`The schema has no attribute \`${name}\`.`);
  if (type.syntax.binaryTransfer && !options.includes('binary'))
    return refuse(`\`${name}\` must be sent as \`${name};binary\`.`);
  return options.some((option) => option.endsWith('-'))
    ? refuse(`\`${name}\` names a range of options, which cannot hold values.`)
    : undefined;
}

function invalidValue({ description: { type, name }, values }: Attribute, at: number): SchemaViolation {
  const value = values[at];
  const message =
    type.syntax === OBJECT_CLASS_SYNTAX
      ? `The schema has no class \`${shortened(String(value).replace(/:.*/s, ''))}\`.`
      : `Value ${at + 1} of \`${name}\` is not a valid ${type.syntax.name}.`;
  return violation(INVALID_SYNTAX, message, { attribute: name, value });
}

function checkRepeats(attribute: Attribute, schema: Schema): SchemaViolation | undefined {
  const {
    description: { type, name },
    values,
  } = attribute;
  if (type.singleValue) return tooManyValues(attribute);
  const seen = new Set<string>();
  for (const normal of normalValues(attribute, schema)) {
    const count = seen.size;
    if (seen.add(toByteString(normal)).size === count)
      return violation(VALUE_EXISTS, `\`${name}\` is given the same value twice.`, {
        attribute: name,
        value: values[count],
      });
  }
  return undefined;
}

/** One attribute of a request as slapd stores it. It checks this much before it looks at any entry or rule. */
export function storedAttribute(
  given: Attribute,
  schema: Schema,
  isDeletion = false,
): Attribute | SchemaViolation {
  const { description, values } = given;
  const { type, options } = description;
  const isPlain = options.length === 0 && !type.unknown && !type.syntax.binaryTransfer;
  const misnamed = isPlain ? undefined : checkDescription(description, schema);
  if (misnamed) return misnamed;
  let respelled: Value[] | undefined;
  // Each is normalised right after it was read, while a DN's forms are still at hand.
  const normal: Value[] | undefined = values.length > 1 ? [] : undefined;
  for (let at = 0; at < values.length; at++) {
    const stored = storedValue(description, values[at] as Value, schema);
    if (stored === undefined) return invalidValue(given, at);
    if (stored !== values[at]) (respelled ??= [...values])[at] = stored;
    normal?.push(normalValue(description, values[at] as Value, schema));
  }
  if (normal) given.normal = normal;
  const repeat = isDeletion || values.length < 2 ? undefined : checkRepeats(given, schema);
  return repeat ?? (respelled ? createAttribute(description, respelled) : given);
}

export function checkValues(attribute: Attribute, schema: Schema): SchemaViolation | undefined {
  const stored = storedAttribute(attribute, schema);
  return 'result' in stored ? stored : undefined;
}
