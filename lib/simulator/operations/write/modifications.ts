// Checking a list of modifications, and applying it to a copy of an entry.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import {
  type Attribute,
  type Entry,
  createAttribute,
  findAttribute,
  normalValues,
  withAttribute,
} from '@/lib/ldap/entry';
import { checkValues, storedValue } from '@/lib/ldap/entry-schema';
import type { Modification } from '@/lib/ldap/ldif/change';
import { ATTRIBUTE_NAME_SYNTAX, SYNTAX_OIDS } from '@/lib/ldap/matching/syntaxes';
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

export function refuseBySchema(operation: Operation, result: number, reason: string): never {
  return operation.refuse(result, operation.server.firstLine, 'schema', reason);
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
  refuseBySchema(operation, RESULT.invalidAttributeSyntax, reason);
}

/** The checks that slapd makes on the request alone, before it looks at who sent it. */
export function readModification(
  operation: Operation,
  { operation: kind, attribute, values }: Modification,
): AttributeChange {
  const { schema } = operation.server;
  if (!schema.describe(attribute)) operation.requireKnown(whyNameIsOpen(operation.server, attribute));
  const description =
    schema.describe(attribute) ??
    refuseBySchema(operation, RESULT.undefinedAttributeType, `The schema has no attribute ${attribute}.`);
  const { type, name } = description;
  const change = { ...createAttribute(description, values), operation: kind };
  if (name === 'objectClass')
    operation.requireKnown(
      whyNameIsOpen(
        operation.server,
        values.map(String).find((each) => !schema.objectClass(each)),
      ),
    );
  const violation = checkValues(change, schema, kind === 'delete');
  if (kind === 'increment' && type.syntax.oid !== SYNTAX_OIDS.integer)
    refuseBySchema(operation, RESULT.constraintViolation, `${name} holds no integer.`);
  if (violation) refuseBySchema(operation, violation.result, violation.message);
  requireOidForPolicy(operation, change);
  const stored = values.map((value) => storedValue(description, value, schema) ?? value);
  return { ...change, values: stored };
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
      );
  };
  if (kind === 'replace') return values;
  if (kind === 'delete' && values.length > 0) needEquality();
  if (!held && kind !== 'ensure' && !change.isInternal)
    operation.requireKnown(whyOmitted(operation.server, description));
  if (!held)
    return kind === 'add' || kind === 'ensure'
      ? values
      : refuseBySchema(operation, RESULT.noSuchAttribute, `The entry has no ${name}.`);
  if (kind === 'increment')
    return held.values.map((value) => String(BigInt(String(value)) + BigInt(String(values[0]))));

  const heldKeys = keysOf(operation, held);
  const [present, given] = [new Set(heldKeys), new Set(keysOf(operation, change))];
  if (kind === 'delete') {
    if ([...given].some((key) => !present.has(key)))
      refuseBySchema(operation, RESULT.noSuchAttribute, `${name} lacks a value that is to be deleted.`);
    return given.size === 0 ? [] : held.values.filter((_, index) => !given.has(heldKeys[index] ?? ''));
  }
  needEquality();
  if (![...given].some((key) => present.has(key))) return [...held.values, ...values];
  return kind === 'ensure'
    ? held.values
    : refuseBySchema(
        operation,
        RESULT.attributeOrValueExists,
        `${name} already has a value that is to be added.`,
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
    const values = valuesAfter(operation, findAttribute(changed, description), change);
    // A replaced attribute goes last.
    const rest = change.operation === 'replace' ? withAttribute(changed, description, []) : changed;
    return withAttribute(rest, description, values);
  }, entry);
}
