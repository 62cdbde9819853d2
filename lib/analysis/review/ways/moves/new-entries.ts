// The entries that a way adds.
import { valueAt } from '@/lib/base/memo';
import { type NormalDn, parentDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, findAttribute, objectClassesOf } from '@/lib/ldap/entry';
import { isAllowedBy } from '@/lib/ldap/entry-schema';
import type { Change } from '@/lib/ldap/ldif/change';
import type { ObjectClass } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { type Values, namingValuesOf } from '../trusts/made-up-values';
import type { Plan, Situation } from '../search/situation';
import type { Edit } from './edits';
import { editsToMatch } from './filter-edits';

const CLASSES_BY_RDN: Readonly<Record<string, string>> = {
  uid: 'account',
  ou: 'organizationalUnit',
  o: 'organization',
};
const MAX_SIBLINGS = 20;

/** An add with these classes and values, and whatever else the schema asks for. */
function addOf({ index }: Situation, dn: string, classNames: readonly string[], given: Values): Change {
  const { schema } = index.server;
  const values = new Map<string, Value[]>([['objectClass', [...classNames]]]);
  for (const [name, value] of [...namingValuesOf(dn), ...given]) {
    const held = valueAt(values, schema.describe(name)?.name ?? name, () => []);
    // Where any value would do, the one that it has does too.
    const type = held.length > 0 ? schema.attributeType(name) : undefined;
    if (type && value === index.madeUp.valueOf(type, dn)) continue;
    if (!held.some((each) => String(each).toLowerCase() === String(value).toLowerCase())) held.push(value);
  }
  const names = values.get('objectClass') ?? [];
  const classes = (): ObjectClass[] => names.flatMap((name) => schema.objectClass(String(name)) ?? []);
  for (const name of [...values.keys()]) {
    const type = schema.attributeType(name);
    if (type && name !== 'objectClass' && !isAllowedBy(classes(), type))
      names.push(name === 'userPassword' ? 'simpleSecurityObject' : 'extensibleObject');
  }
  for (const type of classes().flatMap(({ must }) => must))
    valueAt(values, type.name, () => [index.madeUp.valueOf(type, dn)]);
  return {
    kind: 'add',
    dn,
    attributes: [...values].map(([attribute, list]) => ({ attribute, values: list })),
  };
}

function plainClassOf(dn: string): string {
  return CLASSES_BY_RDN[namingValuesOf(dn)[0]?.[0].toLowerCase() ?? ''] ?? 'applicationProcess';
}

/** The entries that are missing above a DN, from the top. */
function missingParents(situation: Situation, dn: NormalDn): Change[] {
  const parent = parentDn(dn);
  if (!parent || situation.dataset.get(parent)) return [];
  return [...missingParents(situation, parent), addOf(situation, parent, [plainClassOf(parent)], [])];
}

export function valuesOf({ index }: Situation, edits: readonly Edit[], dn: string): Values {
  return edits.flatMap(({ operation, attribute: { name, type }, value }) =>
    operation === 'add' ? [[name, value ?? index.madeUp.valueOf(type, dn)] as const] : [],
  );
}

/** An entry with nothing but its DN, for asking what it would need. */
export function blankEntry(dn: NormalDn): Entry {
  return { dn, normalDn: dn, attributes: [] };
}

/** Rules often let one add only entries like those that are there, or that match their filter. */
function* formsOf(situation: Situation, dn: NormalDn): Generator<[classes: string[], values: Values]> {
  const { schema } = situation.index.server;
  const { dataset, index } = situation;
  const parent = dataset.node(parentDn(dn));
  const siblings = ((parent && dataset.childNodes(parent)) ?? [])
    .slice(0, MAX_SIBLINGS)
    .flatMap(({ entry }) => entry ?? []);
  const lists = siblings
    .filter((entry) => findAttribute(entry, schema.builtIn('userPassword')))
    .map((entry) => objectClassesOf(entry, schema).map(({ name }) => name));
  const forms = [...new Map([[plainClassOf(dn)], ...lists].map((names) => [names.join(), names])).values()];
  for (const names of forms) yield [names, []];
  const scopes = [parentDn(dn), ...siblings.slice(0, 1).map(({ normalDn }) => normalDn)].flatMap((near) =>
    index.readings.filtersAt(index.server.dataset.positionOf(near)),
  );
  for (const trust of new Set(scopes.flatMap(({ trusts }) => [...trusts])))
    for (const edits of trust.kind === 'filter'
      ? editsToMatch(trust.filter, true, blankEntry(dn), index)
      : [])
      for (const names of [[], ...forms]) yield [names, valuesOf(situation, edits, dn)];
}

/** The ways to add an account with a password of one's choice. */
export function* accountPlans(situation: Situation, dn: NormalDn, given: Values = []): Generator<Plan> {
  const parents = missingParents(situation, dn);
  const name = situation.nameOf(dn);
  for (const [classes, values] of formsOf(situation, dn))
    for (const { secret, value } of situation.passwords)
      yield {
        changes: [
          ...parents,
          addOf(situation, name, classes, [...given, ...values, ['userPassword', value]]),
        ],
        actor: { dn, login: 'set', secret },
      };
}

export function groupChanges(
  situation: Situation,
  dn: NormalDn,
  className: string | undefined,
  member: Values,
): Change[] {
  const { schema } = situation.index.server;
  const isStructural = schema.objectClass(className ?? '')?.kind === 'structural';
  const classes = [...(isStructural ? [] : [plainClassOf(dn)]), ...(className ? [className] : [])];
  return [...missingParents(situation, dn), addOf(situation, situation.nameOf(dn), classes, member)];
}
