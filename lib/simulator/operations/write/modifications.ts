// Checking a list of modifications, and applying it to a copy of an entry.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { adviceOnDefiners } from '@/lib/config/grammars/names';
import { type Attribute, type Entry, findAttribute, normalValues, withAttribute } from '@/lib/ldap/entry';
import { storedAttribute } from '@/lib/ldap/attribute-values';
import type { Culprit } from '@/lib/ldap/schema-violation';
import type { ChangeAttribute, Modification } from '@/lib/ldap/ldif/change';
import { ATTRIBUTE_NAME_SYNTAX, OBJECT_CLASS_SYNTAX, SYNTAX_OIDS } from '@/lib/ldap/matching/syntaxes';
import { DESCRIPTION_PATTERN } from '@/lib/ldap/schema/description';
import { type Value, toByteString } from '@/lib/ldap/value';
import { ValueCheckState } from '../../access/value-check-state';
import { whyNameIsOpen } from '../../missing-definitions';
import { whyOmitted } from '../../omitted-attributes';
import type { SimulatedDatabase } from '../../simulated-server';
import type { Operation } from '../operation';
import { RESULT } from '../result-codes';

export interface AttributeChange extends Attribute {
  /** `ensure` adds a value unless it is there, as a rename does with its new RDN. */
  readonly operation: Modification['operation'] | 'ensure';
  /** slapd or an overlay added it, so it needs no access. */
  readonly isInternal?: boolean;
}

export function refuseBySchema(
  operation: Operation,
  result: number,
  reason: string,
  culprit?: Culprit,
): never {
  return operation.refuse(result, operation.server.firstLine, 'schema', reason, undefined, culprit);
}

function keysOf({ server }: Operation, attribute: Attribute): string[] {
  return normalValues(attribute, server.schema).map(toByteString);
}

/** Before 2.5, pwdAttribute takes a name only once some database has the overlay. */
function requireOidForPolicy(operation: Operation, { description, values }: Attribute): void {
  const { config } = operation.server;
  if (description.type.syntax !== ATTRIBUTE_NAME_SYNTAX) return;
  if (hasBehaviour(config.release, 'revisedPasswordPolicy')) return;
  const overlays = [config.global, ...config.databases].flatMap((section) => section.overlays);
  if (overlays.some(({ name }) => name === 'ppolicy') || values.every((value) => /^\d/.test(String(value))))
    return;
  const reason = `Without an \`overlay ppolicy\` line, ${description.name} takes only an OID.`;
  refuseBySchema(operation, RESULT.invalidAttributeSyntax, reason, { attribute: description.name });
}

/** Adds which shipped schema or module has a name that the schema lacks. */
function withDefiners({ server }: Operation, reason: string, name: string): string {
  const advice = adviceOnDefiners(name, server.config.release);
  return advice ? `${reason} ${advice}` : reason;
}

function refuseAttributeName(operation: Operation, attribute: string): never {
  const { server } = operation;
  const { schema } = server;
  const [type = ''] = attribute.split(';', 1);
  const refuse = (reason: string): never =>
    refuseBySchema(operation, RESULT.undefinedAttributeType, reason, { attribute });
  // Such a text may be the rest of a password.
  if (!DESCRIPTION_PATTERN.test(type.replaceAll('_', '-')))
    refuse(
      'What stands before the colon is not an attribute name, which has only letters, digits and hyphens.',
    );
  const parsed = schema.parseDescription(attribute);
  if (!parsed.ok && schema.attributeType(type)) refuse(parsed.error.message);
  operation.requireKnown(whyNameIsOpen(server, attribute));
  return refuse(withDefiners(operation, `The schema has no attribute ${attribute}.`, type));
}

/** The checks that slapd makes on the request alone, before it looks at who sent it. */
export function readModification(
  operation: Operation,
  { attribute, values }: ChangeAttribute,
  kind: Modification['operation'],
): AttributeChange {
  const { server } = operation;
  const description = server.schema.describe(attribute) ?? refuseAttributeName(operation, attribute);
  const { type, name } = description;
  const change = { description, values, normal: undefined, operation: kind };
  const stored = storedAttribute(change, server.schema, kind === 'delete');
  if (kind === 'increment' && type.syntax.oid !== SYNTAX_OIDS.integer)
    refuseBySchema(operation, RESULT.constraintViolation, `${name} holds no integer.`, { attribute });
  if ('result' in stored) {
    const { result, message, culprit } = stored;
    const isClass = type.syntax === OBJECT_CLASS_SYNTAX && result === RESULT.invalidAttributeSyntax;
    const className = isClass ? String(culprit?.value) : undefined;
    if (className && DESCRIPTION_PATTERN.test(className))
      operation.requireKnown(whyNameIsOpen(server, className));
    refuseBySchema(
      operation,
      result,
      className ? withDefiners(operation, message, className) : message,
      culprit,
    );
  }
  requireOidForPolicy(operation, change);
  return stored === change ? change : { ...change, values: stored.values };
}

export function requireWriteAccess(
  operation: Operation,
  database: SimulatedDatabase,
  entry: Entry,
  changes: readonly AttributeChange[],
): void {
  const run = new ValueCheckState(database);
  for (const change of changes) {
    const { description: attribute, operation: kind } = change;
    if (attribute.type.noUserModification || kind === 'ensure' || change.isInternal) continue;
    const values = normalValues(change, operation.server.schema);
    const need = (level: 'add' | 'delete' | 'increment', value?: Value): void =>
      operation.requireAccess({ database, entry, attribute, level, value, run });
    if (kind === 'increment' && hasBehaviour(operation.server.config.release, 'incrementPrivilege')) {
      need('increment', values[0]);
      continue;
    }
    if (kind === 'replace' || kind === 'increment' || (kind === 'delete' && values.length === 0))
      need('delete');
    for (const value of values) need(kind === 'delete' ? 'delete' : 'add', value);
  }
}

function valuesAfter(
  operation: Operation,
  held: Attribute | undefined,
  change: AttributeChange,
): readonly Value[] {
  const { description, values, operation: kind } = change;
  const { name, type } = description;
  const needEquality = (): void => {
    if (!type.equality?.matches)
      refuseBySchema(
        operation,
        RESULT.inappropriateMatching,
        `${name} has no equality rule, so it can only be replaced as a whole.`,
        { attribute: name },
      );
  };
  if (kind === 'replace') return values;
  if (kind === 'delete' && values.length > 0) needEquality();
  if (!held && kind !== 'ensure' && !change.isInternal)
    operation.requireKnown(whyOmitted(operation.server, description));
  if (!held)
    return kind === 'add' || kind === 'ensure'
      ? values
      : refuseBySchema(operation, RESULT.noSuchAttribute, `The entry has no ${name}.`, { attribute: name });
  if (kind === 'increment')
    return held.values.map((value) => String(BigInt(String(value)) + BigInt(String(values[0]))));

  const heldKeys = keysOf(operation, held);
  const givenKeys = keysOf(operation, change);
  const [present, given] = [new Set(heldKeys), new Set(givenKeys)];
  if (kind === 'delete') {
    const lacking = givenKeys.findIndex((key) => !present.has(key));
    if (lacking >= 0)
      refuseBySchema(operation, RESULT.noSuchAttribute, `${name} lacks a value that is to be deleted.`, {
        attribute: name,
        value: values[lacking],
      });
    return given.size === 0 ? [] : held.values.filter((_, index) => !given.has(heldKeys[index] ?? ''));
  }
  needEquality();
  const repeated = givenKeys.findIndex((key) => present.has(key));
  if (repeated < 0) return [...held.values, ...values];
  return kind === 'ensure'
    ? held.values
    : refuseBySchema(
        operation,
        RESULT.attributeOrValueExists,
        `${name} already has a value that is to be added.`,
        { attribute: name, value: values[repeated] },
      );
}

/** The entry after the changes. Ends the operation if one cannot be made. */
export function applyModifications(
  operation: Operation,
  entry: Entry,
  changes: readonly AttributeChange[],
): Entry {
  return changes.reduce((changed, change) => {
    const { description } = change;
    const held = findAttribute(changed, description);
    const values = valuesAfter(operation, held, change);
    // A replaced attribute goes last.
    const rest = change.operation === 'replace' ? withAttribute(changed, description, []) : changed;
    const after = withAttribute(rest, description, values);
    // Normalising a large group again for one new member would take most of the time.
    const grown = held?.normal && change.operation === 'add' ? findAttribute(after, description) : undefined;
    if (grown) grown.normal = held?.normal?.concat(normalValues(change, operation.server.schema));
    return after;
  }, entry);
}
