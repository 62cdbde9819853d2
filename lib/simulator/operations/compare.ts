import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, attributesUnder, normalValues } from '@/lib/ldap/entry';
import { assertionValue } from '@/lib/ldap/matching/rules';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { whyNameIsOpen } from '../missing-definitions';
import { whyOmitted } from '../omitted-attributes';
import type { CompareRequest } from '../overlays/hooks';
import { throughOverlays } from '../overlays/stack';
import type { SimulatedDatabase } from '../simulated-server';
import { requireStoringBackend } from './backends';
import {
  builtInEntryOf,
  frontendEntry,
  isBuiltIn,
  isBuiltInDatabase,
  whyValuesAreUnknown,
} from './built-in/entries';
import { hasSubordinates } from './computed';
import {
  hideUnlessDisclosed,
  isOfClass,
  noDatabase,
  noSuchEntry,
  parseRequestDn,
  sendReferral,
} from './naming';
import { ACCESS_RULES, type Operation, type OperationResult } from './operation';
import { checkRestrictions } from './restrictions';
import { RESULT } from './result-codes';

const EQUAL: OperationResult = { result: RESULT.compareTrue, reason: 'The entry has this value.' };
const UNEQUAL: OperationResult = { result: RESULT.compareFalse, reason: 'The entry has other values.' };

function compareEntry(
  operation: Operation,
  database: SimulatedDatabase,
  entry: Entry,
  asked: AttributeDescription,
  value: Value,
): OperationResult {
  const { schema } = operation.server;
  const builtIn = isBuiltIn(entry) ? entry : undefined;
  const fail = (result: number, reason: string): never => {
    hideUnlessDisclosed(operation, database, entry, reason);
    operation.requireKnown(builtIn?.unknownExistence);
    const refusedBy = result === RESULT.insufficientAccessRights ? ACCESS_RULES : undefined;
    return operation.refuse(result, database.span, asked.name, reason, refusedBy);
  };
  const needAccess = (attribute: AttributeDescription): void => {
    if (!operation.hasAccess({ database, entry, attribute, value, level: 'compare' }))
      fail(RESULT.insufficientAccessRights, `It needs compare on ${attribute.name}.`);
  };
  const unknown = builtIn ? whyValuesAreUnknown(builtIn, asked.type) : whyOmitted(operation.server, asked);
  const held = attributesUnder(entry, asked);
  // cn=config looks for the attribute before it checks access.
  const looksFirst = database.definition?.type === 'config';
  if (looksFirst && database.rules.dependsOnValue(asked)) operation.requireKnown(builtIn?.unknownRest);
  if (!looksFirst || held.length > 0) needAccess(asked);
  else if (!operation.hasAccess({ database, entry, attribute: asked, level: 'compare' }))
    hideUnlessDisclosed(operation, database, entry, `It needs compare on ${asked.name}.`);
  if (!builtIn || held.length === 0) operation.requireKnown(unknown);
  if (held.length === 0) fail(RESULT.noSuchAttribute, `The entry has no ${asked.name}.`);
  for (const attribute of held) {
    if (attribute.description !== asked) needAccess(attribute.description);
    const { equality } = attribute.description.type;
    if (normalValues(attribute, schema).some((stored) => equality?.matches?.(stored, value, schema)))
      return EQUAL;
  }
  operation.requireKnown(unknown);
  return UNEQUAL;
}

/** slapd answers this one before the database sees it, and hides nothing. */
function compareHasSubordinates(
  operation: Operation,
  database: SimulatedDatabase,
  dn: NormalDn,
  value: Value,
): OperationResult {
  requireStoringBackend(operation, database);
  const entry = operation.lookUp(dn);
  if (!entry)
    return { result: RESULT.success, reason: 'There is no such entry, for which slapd has no error here.' };
  operation.requireAccess({ database, entry, attribute: 'hasSubordinates', value, level: 'compare' });
  return hasSubordinates(operation.server, entry) === (value === 'TRUE') ? EQUAL : UNEQUAL;
}

function compareInDatabase(
  operation: Operation,
  database: SimulatedDatabase,
  { dn, attribute, value }: CompareRequest,
): OperationResult {
  if (isBuiltInDatabase(database))
    return compareEntry(operation, database, builtInEntryOf(database, dn), attribute, value);
  requireStoringBackend(operation, database);
  const entry = operation.lookUp(dn) ?? noSuchEntry(operation, database, dn, true);
  if (isOfClass(operation, entry, 'referral')) {
    hideUnlessDisclosed(operation, database, entry, 'The entry is a referral.');
    sendReferral(operation, database, database.span, `${entry.dn} refers to another server.`);
  }
  return compareEntry(operation, database, entry, attribute, value);
}

/** What slapd does once the global overlays have passed the request on. It goes straight to a subordinate database. */
function compareInFrontend(operation: Operation, request: CompareRequest): OperationResult {
  const { server } = operation;
  const { dn, attribute, value } = request;
  const own = frontendEntry(server, dn);
  const database = own
    ? server.frontend
    : (server.databaseOf(dn) ?? noDatabase(operation, dn, RESULT.noSuchObject));
  checkRestrictions(operation, database);
  if (own) return compareEntry(operation, database, own, attribute, value);
  if (attribute.name === 'entryDN' || attribute.name === 'subschemaSubentry') {
    operation.refuse(
      RESULT.unwillingToPerform,
      database.span,
      attribute.name,
      `slapd does not compare ${attribute.name}.`,
    );
  }
  if (attribute.name === 'hasSubordinates') return compareHasSubordinates(operation, database, dn, value);
  return throughOverlays(database.overlays.all, 'compare', operation, request, (passed) =>
    compareInDatabase(operation, database, passed),
  );
}

export function compare(
  operation: Operation,
  name: string,
  attributeName: string,
  given: Value,
): OperationResult {
  const { server } = operation;
  const { schema, firstLine } = server;
  const dn = parseRequestDn(operation, name).normal;
  if (!schema.describe(attributeName)) operation.requireKnown(whyNameIsOpen(server, attributeName));
  const attribute =
    schema.describe(attributeName) ??
    operation.refuse(
      RESULT.undefinedAttributeType,
      firstLine,
      attributeName,
      `The schema has no attribute ${attributeName}.`,
    );
  const { equality } = attribute.type;
  if (!equality?.matches)
    return operation.refuse(
      RESULT.inappropriateMatching,
      firstLine,
      attribute.name,
      `${attribute.name} has no equality rule.`,
    );
  if (attribute.name === 'objectClass' && !schema.objectClass(String(given)))
    operation.requireKnown(whyNameIsOpen(server, String(given)));
  const value =
    assertionValue(equality, given, schema) ??
    operation.refuse(
      RESULT.invalidAttributeSyntax,
      firstLine,
      attribute.name,
      `This is not a valid value of ${attribute.name}.`,
    );
  return throughOverlays(
    server.frontend.overlays.all,
    'compare',
    operation,
    { dn, attribute, value },
    (request) => compareInFrontend(operation, request),
  );
}
