// The permissions that can lead to more: those that let one write something which a login or a rule depends on.
import { WRITE_PRIVILEGES } from '@/lib/config/grammars/access/privileges';
import { type Filter, filterItems } from '@/lib/ldap/filter/filter';
import { type AttributeDescription, isSubtype } from '@/lib/ldap/schema/types';
import type { CompiledRule } from '@/lib/simulator/access/rule';
import { authzPolicyOf } from '@/lib/simulator/identity/proxy';
import { attributesReadBy } from '../../identities';
import type { TrustIndex } from './trust-index';
import { type Permission, conditionOf } from './trusts';

/** The lists of members that memberOf follows. */
export const MEMBER_ATTRIBUTES = ['member', 'uniqueMember', 'roleOccupant'];

/** Those of rules, dynamic groups, authzTo and authzFrom. */
export function filtersOf({ trusts, readings, proxyGrants }: TrustIndex): Filter[] {
  return [
    ...trusts.all.map((trust) => (trust.kind === 'filter' ? trust.filter : undefined)),
    ...readings.dynamicGroups.flatMap(({ urls }) => urls.map(({ filter }) => filter)),
    ...proxyGrants.map(({ rule }) => (rule.kind === 'search' ? rule.filter : undefined)),
  ].filter((filter) => !!filter);
}

function swayingAttributes(index: TrustIndex): AttributeDescription[] {
  const { server, trusts, mappings, proxyGrants } = index;
  const { schema } = server;
  const names = new Set([
    'entry',
    'children',
    ...(authzPolicyOf(server) === 'none' ? [] : ['authzTo', 'authzFrom']),
    ...trusts.all.flatMap((trust) => attributesReadBy(conditionOf(trust), schema).map(({ name }) => name)),
    ...filtersOf(index).flatMap((filter) => filterItems(filter).map(({ attribute }) => attribute ?? '')),
    ...mappings.flatMap((each) => (each.kind === 'search' ? each.attributes.map(({ name }) => name) : [])),
    ...proxyGrants.flatMap(({ rule }) => (rule.kind === 'group' ? (rule.attribute?.name ?? 'member') : [])),
  ]);
  const follows = [...names].some((name) => /^memberOf$/i.test(name)) ? MEMBER_ATTRIBUTES : [];
  return [...new Set([...names, ...follows].flatMap((name) => schema.describe(name) ?? []))];
}

function covers(rule: CompiledRule | undefined, attribute: AttributeDescription): boolean {
  return (
    rule?.coversAttribute(attribute) !== false ||
    !!rule.source.target.attributes?.selectors.some(
      (each) => each.kind === 'attribute' && isSubtype(each.attribute, attribute),
    )
  );
}

/** Tells whether a rule has a say in any move. With `isSelf`, passwords do not count: one's own leads nowhere. */
export function swayTester(index: TrustIndex): (rule: CompiledRule | undefined, isSelf?: boolean) => boolean {
  const swaying = swayingAttributes(index);
  const password = index.server.schema.builtIn('userPassword');
  return (rule, isSelf) =>
    swaying.some((attribute) => covers(rule, attribute)) || (!isSelf && covers(rule, password));
}

export function leversOf(index: TrustIndex): Set<Permission> {
  const sways = swayTester(index);
  return new Set(
    index.trusts.permissions.filter(
      ({ privileges, rule, isSelf }) => privileges & WRITE_PRIVILEGES && sways(rule, isSelf),
    ),
  );
}
