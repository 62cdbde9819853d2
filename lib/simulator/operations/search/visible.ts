// The attributes and values of an entry that a search returns.
import { memoize } from '@/lib/base/memo';
import type { AttributeSelector } from '@/lib/config/grammars/access/types';
import { type Attribute, type Entry, normalValues } from '@/lib/ldap/entry';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { selectsAttribute } from '../../access/target';
import { ValueCheckState } from '../../access/value-check-state';
import type { SimulatedDatabase } from '../../simulated-server';
import type { Unknown } from '../../truth';
import { computedAttributes } from '../computed';
import type { AccessCheck, Operation } from '../operation';

export interface FoundEntry {
  readonly dn: string;
  readonly attributes: Record<string, readonly Value[]>;
}

export interface AttributeSelection {
  readonly includes: (attribute: AttributeDescription) => boolean;
  readonly named: readonly AttributeDescription[];
  /** Asks for the attributes of a class, as `@person` does. */
  readonly namesClass?: boolean;
  readonly allUser: boolean;
  readonly allOperational: boolean;
}

export function attributeSelectionOf(names: readonly string[], schema: Schema): AttributeSelection {
  const selectors = names.flatMap((name): AttributeSelector[] => {
    const attribute = schema.describe(name);
    if (attribute) return [{ kind: 'attribute', attribute, exact: false }];
    const objectClass = schema.objectClass(name.replace(/^[@+!]/, ''));
    if (objectClass) return [{ kind: 'class', objectClass, excluded: name.startsWith('!') }];
    return /^[a-z]/i.test(name) ? [{ kind: 'unknown', name }] : [];
  });
  const [allUser, allOperational] = [names.length === 0 || names.includes('*'), names.includes('+')];
  return {
    includes: memoize(
      (attribute) =>
        (attribute.type.operational ? allOperational : allUser) ||
        selectsAttribute(selectors, attribute) === true,
    ),
    named: selectors.flatMap((selector) => (selector.kind === 'attribute' ? selector.attribute : [])),
    namesClass: selectors.some(({ kind }) => kind === 'class'),
    allUser,
    allOperational,
  };
}

const COMPUTED = ['entryDN', 'subschemaSubentry', 'hasSubordinates'];

/** Hears of an attribute whose access is undetermined, which then does not end the search. */
export type LeaveOut = (attribute: AttributeDescription, why: Unknown) => void;

/** Reads entries for one search. It gives undefined for an entry that the requester may not read at all. */
export function entryReader(
  operation: Operation,
  database: SimulatedDatabase,
  { includes }: AttributeSelection,
  leaveOut?: LeaveOut,
): (entry: Entry) => FoundEntry | undefined {
  const { server } = operation;
  const wantsComputed = COMPUTED.some((name) => includes(server.schema.builtIn(name)));
  const level = 'read';

  function mayRead(check: AccessCheck & { readonly attribute: AttributeDescription }): boolean {
    const allowed = operation.decide(check).allows(level);
    if (!leaveOut || typeof allowed === 'boolean') return operation.requireKnown(allowed);
    leaveOut(check.attribute, allowed);
    return false;
  }

  function readable(entry: Entry, held: Attribute, byKind: boolean[]): readonly Value[] {
    const { description: attribute, values } = held;
    if (!database.rules.dependsOnValue(attribute)) {
      const kind = database.rules.kindOf(attribute);
      // A trace and `leaveOut` name each attribute, so then no result is reused for another one.
      if (operation.trace || leaveOut || byKind[kind] === undefined)
        byKind[kind] = mayRead({ database, entry, attribute, level });
      return byKind[kind] ? values : [];
    }
    const run = new ValueCheckState(database);
    const normal = normalValues(held, server.schema);
    return values.filter((_, index) =>
      mayRead({ database, entry, attribute, level, run, value: normal[index] }),
    );
  }

  return (entry) => {
    if (!operation.hasAccess({ database, entry, attribute: 'entry', level })) return undefined;
    const attributes: FoundEntry['attributes'] = {};
    const byKind: boolean[] = [];
    for (const held of entry.attributes) {
      const values = includes(held.description) ? readable(entry, held, byKind) : [];
      if (values.length === 0) continue;
      const { name, type } = held.description;
      attributes[name] = values;
      if (type.unknown)
        operation.assumptions.add(`The schema has no ${name}. It is taken as an ordinary attribute.`);
    }
    for (const { description: attribute, values } of wantsComputed ? computedAttributes(server, entry) : []) {
      const run = new ValueCheckState(database);
      if (!includes(attribute) || !mayRead({ database, entry, attribute, level, run })) continue;
      attributes[attribute.name] = values.filter((value) =>
        mayRead({ database, entry, attribute, level, run, value }),
      );
    }
    return { dn: entry.dn, attributes };
  };
}
