// Searches of the entries that slapd makes by itself.
import { type FilterItem, filterItems } from '@/lib/ldap/filter/filter';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import { type AttributeDescription, type AttributeType, isSubtypeOf } from '@/lib/ldap/schema/types';
import type { DatabaseSearch } from '../../overlays/hooks';
import type { SimulatedDatabase } from '../../simulated-server';
import { Unknown } from '../../truth';
import type { Operation } from '../operation';
import type { AttributeSelection } from '../search/visible';
import { type BuiltInEntry, whyValuesAreUnknown } from './entries';

/** Ends the operation if values that are not known decide. */
function matches(
  operation: Operation,
  database: SimulatedDatabase,
  entry: BuiltInEntry,
  { filter }: DatabaseSearch,
): boolean {
  const { schema } = operation.server;
  const [anyUnknown = entry.unknownRest] = entry.unknownAttributes.values();
  if (filterItems(filter).some(({ attribute }) => attribute === undefined))
    operation.requireKnown(anyUnknown);
  let doubt: Unknown | undefined;
  const isOpen = (type: AttributeType, item: FilterItem): boolean => {
    const isAnyEntry = item.kind === 'present' && type.name === 'objectClass';
    const why = whyValuesAreUnknown(entry, type);
    if (!why || isAnyEntry || compileFilter(item, schema)(entry) !== false) return false;
    doubt ??= why;
    return true;
  };
  // Every entry has a class, known or not.
  const objectClass = schema.builtIn('objectClass');
  const tested =
    entry.attributes.length > 0
      ? entry
      : { ...entry, attributes: [{ description: objectClass, values: ['top'] }] };
  const [atBest, atWorst] = [true, false].map(
    (favoursMatch) =>
      compileFilter(filter, schema, { guess: { about: isOpen, favoursMatch } })(tested, (attribute, value) =>
        operation.hasAccess({ database, entry, attribute, value, level: 'search' }),
      ) === true,
  );
  if (atBest !== atWorst) operation.requireKnown(doubt);
  return !!atBest;
}

/** Ends the operation if the requester would get values that are not known. */
function requireKnownValues(
  operation: Operation,
  database: SimulatedDatabase,
  entry: BuiltInEntry,
  selection: AttributeSelection,
): void {
  const { schema } = operation.server;
  const mayRead = (attribute: AttributeDescription): boolean =>
    database.rules.dependsOnValue(attribute) ||
    operation.hasAccess({ database, entry, attribute, level: 'read' });
  if (selection.allUser || selection.allOperational || selection.namesClass)
    operation.requireKnown(entry.unknownRest);
  for (const attribute of selection.named) {
    const { type } = attribute;
    const why = whyValuesAreUnknown(entry, type);
    // The rules may hide an attribute but show its subtypes.
    const hasSubtypes = (): boolean =>
      schema.attributeTypes.some((other) => other !== type && isSubtypeOf(other, type));
    if (why && (mayRead(attribute) || hasSubtypes())) operation.requireKnown(why);
  }
  for (const [name, why] of entry.unknownAttributes) {
    const attribute = schema.describe(name);
    if (!attribute || !selection.includes(attribute) || !mayRead(attribute)) continue;
    // The rest of the root DSE is of use without it.
    if (name === 'supportedSASLMechanisms') operation.assumptions.add(`${why.reason} It is left out.`);
    else operation.requireKnown(why);
  }
}

/** Sends the entry if it matches. What lies below it is not known. */
export function searchBuiltIn(
  operation: Operation,
  database: SimulatedDatabase,
  entry: BuiltInEntry,
  request: DatabaseSearch,
): void {
  const { scope } = request;
  operation.requireKnown(entry.unknownExistence);
  if ((scope === 'base' || scope === 'sub') && matches(operation, database, entry, request)) {
    request.requireRoom();
    const reading = { database, entry, attribute: 'entry', level: 'read' } as const;
    // Other databases pass over an entry that cannot be read. cn=config ends the search there.
    if (database.definition?.type === 'config') operation.requireAccess(reading);
    operation.stopIfDenied();
    if (scope === 'base') {
      if (operation.hasAccess(reading)) requireKnownValues(operation, database, entry, request.selection);
      request.send(entry, database);
    }
  }
  if (scope !== 'base')
    operation.requireKnown(
      new Unknown(
        `The requester may search from ${entry.dn}, but what lies below it is known only to the running server.`,
      ),
    );
}
