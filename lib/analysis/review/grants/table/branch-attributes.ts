// The attributes that are worth a column in a branch.
import { valueAt } from '@/lib/base/memo';
import { CONFIG_SUFFIX } from '@/lib/config/model/select';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { type Attribute, objectClassesOf } from '@/lib/ldap/entry';
import type { AttributeDescription, ObjectClass } from '@/lib/ldap/schema/types';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Identities } from '../../identities';
import { sensitiveSetOf } from '../../sensitive';
import type { Branch, Branches } from './branches';

export interface BranchAttributes {
  /** Those that an entry has, and those that it may have and that a rule names or that are sensitive. */
  readonly listed: readonly AttributeDescription[];
  /** Others that an entry may have. One is listed only where no listed attribute gets the same. */
  readonly allowed: readonly AttributeDescription[];
}

const OF_ACCOUNTS = ['userPassword', 'authzTo', 'authzFrom'];

function namedInRules(server: SimulatedServer, { normalDn }: Branch): AttributeDescription[] {
  return server
    .accessDatabaseOf(normalDn)
    .rules.all.flatMap(({ source }) => source.target.attributes?.selectors ?? [])
    .flatMap((selector) => (selector.kind === 'attribute' ? selector.attribute : []));
}

function ofUnknownEntries(server: SimulatedServer, branch: Branch): string[] {
  if (branch.normalDn === ROOT_DN) return ['namingContexts', 'supportedSASLMechanisms'];
  if (branch.normalDn === server.schemaDn) return ['attributeTypes', 'objectClasses'];
  const database = server.databaseOf(branch.normalDn);
  const named = database?.rules.all
    .slice(0, database.rules.ownCount)
    .some(({ source }) => source.target.attributes);
  const own =
    branch.normalDn === CONFIG_SUFFIX
      ? ['olcAccess', 'olcRootPW']
      : database?.definition?.type === 'monitor'
        ? []
        : OF_ACCOUNTS.slice(0, 1);
  return ['children', ...own, ...(named ? namedInRules(server, branch).map(({ name }) => name) : [])];
}

export function attributesOfBranch(
  identities: Identities,
  branches: Branches,
  branch: Branch,
  sensitive: ReadonlySet<AttributeDescription>,
): BranchAttributes {
  const { server } = identities.population;
  const { schema } = server;
  const described = (names: readonly string[]): AttributeDescription[] =>
    names.flatMap((name) => schema.describe(name) ?? []);
  if (!branch.hasData) {
    const names = ['entry', 'objectClass', ...ofUnknownEntries(server, branch)];
    return { listed: [...new Set(described(names))], allowed: [] };
  }
  const held = new Set(described(['entry', 'children']));
  const classes = new Map<Attribute | undefined, readonly ObjectClass[]>();
  const objectClass = schema.builtIn('objectClass');
  let hasAccounts = false;
  for (const position of branch.positions) {
    const entry = branches.entryAt(position);
    hasAccounts ||= !!identities.meansOf(position + 1) || identities.kindOf(position + 1) !== 'other';
    for (const attribute of entry.attributes) {
      held.add(attribute.description);
      if (attribute.description === objectClass)
        valueAt(classes, attribute, () => objectClassesOf(entry, schema));
    }
  }
  const allClasses = [...new Set([...classes.values()].flat())];
  const allowed = new Set(
    described(allClasses.flatMap(({ must, may }) => [...must, ...may]).map(({ name }) => name)),
  );
  const takesAny = allClasses.some(({ name }) => name === 'extensibleObject');
  const named = new Set([...namedInRules(server, branch), ...sensitive]);
  const mayBeHeld = ({ type }: AttributeDescription): boolean =>
    type.operational
      ? hasAccounts && !type.noUserModification
      : takesAny || [...allowed].some((each) => each.type === type);
  const hasPolicy = [...held].some(({ type }) => type.operational && sensitiveSetOf(type)?.id === 'policy');
  const listed = new Set([
    ...held,
    ...described([...(hasAccounts ? OF_ACCOUNTS : []), ...(hasPolicy ? ['pwdAccountLockedTime'] : [])]),
    ...[...named].filter((each) => mayBeHeld(each) && !OF_ACCOUNTS.includes(each.name)),
  ]);
  const sets = new Set([...listed].map(({ type }) => sensitiveSetOf(type)));
  for (const each of allowed)
    if (sensitiveSetOf(each.type) && !sets.has(sensitiveSetOf(each.type)) && each.name !== 'userPassword')
      listed.add(each);
  return { listed: [...listed], allowed: [...allowed].filter((each) => !listed.has(each)) };
}
