// The entries that a way adds.
import { valueAt } from '@/lib/base/memo';
import { type NormalDn, parentDn } from '@/lib/ldap/dn/normal-dn';
import { findAttribute, objectClassesOf } from '@/lib/ldap/entry';
import { isAllowedBy } from '@/lib/ldap/entry-schema';
import type { Change } from '@/lib/ldap/ldif/change';
import type { ObjectClass } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { type Values, namingValuesOf } from '../trusts/made-up-values';
import type { Plan, Situation } from '../search/situation';
import { admittingValues } from './admitting-values';

const CLASSES_BY_RDN: Readonly<Record<string, string>> = {
  uid: 'account',
  ou: 'organizationalUnit',
  o: 'organization',
};
const MAX_SIBLINGS = 20;

/** An add with these classes and values, and whatever else the schema asks for. */
function addOf(situation: Situation, dn: string, classNames: readonly string[], given: Values): Change {
  const { schema } = situation.index.server;
  const values = new Map<string, Value[]>([['objectClass', [...classNames]]]);
  for (const [name, value] of [...namingValuesOf(dn), ...given]) {
    const held = valueAt(values, schema.describe(name)?.name ?? name, () => []);
    // Where any value would do, the one that it has does too.
    const type = held.length > 0 ? schema.attributeType(name) : undefined;
    if (type && value === situation.madeUpValueOf(type, dn)) continue;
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
    valueAt(values, type.name, () => [situation.madeUpValueOf(type, dn)]);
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

/** Rules often let one add only entries like those that are there, or with certain values. */
function* formsOf(situation: Situation, dn: NormalDn): Generator<[classes: string[], values: Values]> {
  const { schema } = situation.index.server;
  const { dataset } = situation;
  const parent = dataset.node(parentDn(dn));
  const siblings = ((parent && dataset.childNodes(parent)) ?? [])
    .slice(0, MAX_SIBLINGS)
    .flatMap(({ entry }) => entry ?? []);
  const lists = siblings
    .filter((entry) => findAttribute(entry, schema.builtIn('userPassword')))
    .map((entry) => objectClassesOf(entry, schema).map(({ name }) => name));
  const forms = [...new Map([[plainClassOf(dn)], ...lists].map((names) => [names.join(), names])).values()];
  for (const names of forms) yield [names, []];
  for (const values of admittingValues(situation, dn))
    for (const names of [...forms, []]) yield [names, values];
}

/** The ways to add an account with a password of one's choice. */
export function* accountPlans(situation: Situation, wanted: NormalDn, given: Values = []): Generator<Plan> {
  const dn = situation.index.madeUp.renamed(wanted, situation.added);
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

/** The ways to add a group. */
export function* groupChanges(
  situation: Situation,
  dn: NormalDn,
  className: string | undefined,
  member: Values,
): Generator<Change[]> {
  const { schema } = situation.index.server;
  const isStructural = schema.objectClass(className ?? '')?.kind === 'structural';
  const classes = [...(isStructural ? [] : [plainClassOf(dn)]), ...(className ? [className] : [])];
  const parents = missingParents(situation, dn);
  const adding = (values: Values): Change[] => [
    ...parents,
    addOf(situation, situation.nameOf(dn), classes, [...member, ...values]),
  ];
  yield adding([]);
  for (const values of admittingValues(situation, dn)) yield adding(values);
}
