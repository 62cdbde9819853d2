// The checks that slapd makes on a request's attributes and values, before it looks at any entry.
import { type AnyAttributeName, attributeFromInput } from '@/lib/config/catalog/names';
import { createAttribute, normalValue, withoutOrderPrefix } from '@/lib/ldap/entry';
import { checkValues, storedValue } from '@/lib/ldap/attribute-values';
import type { LdifLine } from '@/lib/ldap/ldif/read';
import { SYNTAX_OIDS } from '@/lib/ldap/matching/syntaxes';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { type Value, toByteString } from '@/lib/ldap/value';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { ConfigState } from '../config-state';
import type { ConfigRequest, SentAttribute } from '../request';
import { explainUnknownAttribute, explainUnknownClass } from './unknown-names';

export interface SentValue {
  readonly line: LdifLine;
  /** The digits of its `{n}`. */
  readonly index?: string;
  /** As slapd stores it, without its `{n}`. */
  readonly value: Value;
}

export interface CheckedAttribute extends SentAttribute {
  readonly description: AttributeDescription;
  readonly attribute: AnyAttributeName;
  readonly values: readonly SentValue[];
}

export function isClassList({ description }: CheckedAttribute): boolean {
  return description.name === 'objectClass';
}

/** The entries of these attributes are numbered among their siblings. */
const NUMBERED_NAME = /^olc(Database|Overlay|Backend|(Async)?MetaSub)$/;

export function takesNumbers({ type }: AttributeDescription): boolean {
  return type.ordered || NUMBERED_NAME.test(type.name);
}

/** Equal for two values that the attribute's equality rule cannot tell apart. */
export function matchKey(description: AttributeDescription, value: Value, schema: Schema): string {
  return toByteString(normalValue(description, value, schema));
}

function refuseSyntax(request: ConfigRequest, { type, name }: AttributeDescription, line: LdifLine): never {
  const text = String(line.value);
  const refuse = (message: string, meant?: string): never =>
    request.refuse(
      RESULT.invalidAttributeSyntax,
      line,
      message,
      meant === undefined ? undefined : request.rewriting(line, `${line.name}: ${meant}`),
    );
  const bare = text.trim().replace(/^(["'])(.*)\1$/, '$2');
  if (withoutOrderPrefix(text) === '') refuse(`This value of ${name} is empty.`);
  if (typeof line.value !== 'string') refuse(`This value of ${name} is not UTF-8 text.`);
  if (type.syntax.name === 'Boolean') {
    const meant = /^(on|true|yes|1)$/i.test(bare)
      ? 'TRUE'
      : /^(off|false|no|0)$/i.test(bare)
        ? 'FALSE'
        : undefined;
    refuse(
      text.trim() === meant
        ? `A space follows ${meant}, and is sent as part of the value.`
        : `${name} takes TRUE or FALSE, in capitals.`,
      meant,
    );
  }
  if (type.syntax.oid === SYNTAX_OIDS.integer)
    refuse(
      `${name} takes a plain decimal number, with no unit, quote, leading zero or space.`,
      /^\d+$/.test(bare) ? String(BigInt(bare)) : undefined,
    );
  if (bare !== text.trim()) refuse(`In cn=config, the value of ${name} stands without quotes.`, bare);
  return refuse(`This value of ${name} is not a valid ${type.syntax.name}.`);
}

function readValue(
  state: ConfigState,
  request: ConfigRequest,
  { operation }: SentAttribute,
  description: AttributeDescription,
  line: LdifLine,
): SentValue {
  if (description.name === 'objectClass' && !state.schema.objectClass(String(line.value)))
    explainUnknownClass(state, request, line);
  const index = takesNumbers(description) ? /^\{([\d ]+|-\d+)\}/.exec(String(line.value))?.[1] : undefined;
  const bare = index === undefined ? line.value : line.value.slice(index.length + 2);
  if (index !== undefined && bare.length === 0 && operation === 'delete') return { line, index, value: '' };
  const value = storedValue(description, bare, state.schema) ?? refuseSyntax(request, description, line);
  return { line, index, value };
}

function requireDistinct({ schema }: ConfigState, request: ConfigRequest, sent: CheckedAttribute): void {
  const { description, values } = sent;
  const seen = new Map<string, SentValue[]>();
  for (const given of values) {
    const key = isClassList(sent) ? String(given.value) : matchKey(description, given.value, schema);
    const alike = seen.get(key) ?? [];
    // Values with different numbers count as different.
    const twin = alike.find(({ index }) => index === undefined || (given.index ?? index) === index);
    if (twin)
      request.refuse(
        RESULT.attributeOrValueExists,
        given.line,
        `This value of ${description.name} stands on line ${twin.line.line} too.`,
      );
    seen.set(key, [...alike, given]);
  }
}

function checkAttribute(state: ConfigState, request: ConfigRequest, sent: SentAttribute): CheckedAttribute {
  const { name, opening, operation, lines } = sent;
  if (!state.schema.describe(name.replace(/;.*/, ''))) explainUnknownAttribute(state, request, sent);
  const parsed = state.schema.parseDescription(name);
  if (!parsed.ok) request.refuse(RESULT.undefinedAttributeType, opening, parsed.error.message);
  const description = parsed.value;
  const violation = checkValues(createAttribute(description, []), state.schema);
  if (violation) request.refuse(violation.result, opening, violation.message);
  if (operation === 'increment' && description.type.syntax.oid !== SYNTAX_OIDS.integer)
    request.refuse(
      RESULT.constraintViolation,
      opening,
      `${name} holds no integer, so it cannot be incremented.`,
    );
  const values = lines.map((line) => readValue(state, request, sent, description, line));
  const checked = { ...sent, description, attribute: attributeFromInput(description.name), values };
  if (operation === 'delete') return checked;
  if (description.type.singleValue && lines[1])
    request.refuse(RESULT.constraintViolation, lines[1], `${name} takes only one value.`);
  requireDistinct(state, request, checked);
  return checked;
}

export function checkAttributes(state: ConfigState, request: ConfigRequest): CheckedAttribute[] {
  for (const { operation, lines, opening, name } of request.attributes) {
    if (operation === 'add' && lines.length === 0)
      request.refuse(RESULT.protocolError, opening, `\`add:\` needs at least one value of ${name}.`);
    if (operation === 'increment' && lines.length !== 1)
      request.refuse(RESULT.protocolError, opening, '`increment:` needs exactly one value.');
  }
  return request.attributes.map((sent) => checkAttribute(state, request, sent));
}

export function requireUserAttributes(request: ConfigRequest, attributes: readonly CheckedAttribute[]): void {
  const reserved = attributes.find(({ description }) => description.type.noUserModification);
  if (reserved)
    request.refuse(
      RESULT.constraintViolation,
      reserved.opening,
      `Only slapd writes ${reserved.name}. Remove such lines, which slapcat and the files of slapd.d have: structuralObjectClass, entryUUID, entryCSN, creatorsName, createTimestamp, modifiersName and modifyTimestamp.`,
    );
}
