// The values of authzTo and authzFrom in a dataset, and the pairs of identities that they name.
import { valueAt } from '@/lib/base/memo';
import { parseAuthzRule, type AuthzRule } from '@/lib/ldap/authz-rule';
import { ROOT_DN, type NormalDn } from '@/lib/ldap/dn/normal-dn';
import { findAttribute, normalValues } from '@/lib/ldap/entry';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import { type Operation, orUndetermined } from '../operations/operation';
import type { SimulatedServer } from '../simulated-server';
import { mapUser } from './map';
import { type AuthzAttribute, namesDn } from './proxy';

export interface Grant {
  readonly attribute: AuthzAttribute;
  readonly value: string;
  readonly holders: NormalDn[];
}

export interface GrantPairs {
  /** Whom the value names. */
  readonly named: readonly NormalDn[];
  /** The value is one DN. */
  readonly isOne: boolean;
  /** All pairs of an actor and a target, or the first of very many. */
  readonly pairs: readonly { readonly as: NormalDn; readonly to: NormalDn }[];
}

const MAX_PAIRS = 1000;
/** For a value that is a search, each pair scans the dataset, so fewer pairs are tried. */
const MAX_ENTRIES_SEARCHED = 200_000;

export function grantsOf({ dataset, schema }: SimulatedServer): Grant[] {
  const grants = new Map<string, Grant>();
  for (const attribute of ['authzTo', 'authzFrom'] as const) {
    const description = schema.builtIn(attribute);
    for (const entry of dataset.entries) {
      const held = findAttribute(entry, description);
      for (const value of held ? normalValues(held, schema).map(String) : []) {
        valueAt(grants, `${attribute} ${value}`, () => ({ attribute, value, holders: [] })).holders.push(
          entry.normalDn,
        );
      }
    }
  }
  return [...grants.values()];
}

function identitiesNamedBy(
  operation: Operation,
  rule: AuthzRule,
  candidates: readonly NormalDn[],
): readonly NormalDn[] {
  const { server } = operation;
  const { dataset, schema } = server;
  if (rule.kind === 'dn' && rule.scope === 'base') return [rule.dn.normal];
  if (rule.kind === 'user')
    return [mapUser(operation, { ...rule, mechanism: rule.mechanism ?? 'AUTHZ' }) ?? []].flat();
  if (rule.kind === 'search') {
    const matches = rule.filter && compileFilter(rule.filter, schema);
    return dataset
      .walk(rule.base.normal, rule.scope)
      .flatMap((entry) => (matches?.(entry) ? [entry.normalDn] : []));
  }
  if (rule.kind === 'group') {
    const [group, attribute] = [dataset.get(rule.dn.normal), rule.attribute ?? schema.describe('member')];
    const members = group && attribute && findAttribute(group, attribute);
    return members ? (normalValues(members, schema) as NormalDn[]) : [];
  }
  return candidates.filter((dn) => namesDn(operation, rule, dn));
}

/** Whom a value names, before any access is checked. One with a scope or a pattern is tried on the `candidates`. */
export function namedByGrant(
  operation: Operation,
  { value }: Grant,
  candidates: readonly NormalDn[],
): readonly NormalDn[] {
  const rule = parseAuthzRule(value, operation.server.schema);
  return (rule.ok && orUndetermined(() => identitiesNamedBy(operation, rule.value, candidates))) || [];
}

export function pairsOfGrant(
  operation: Operation,
  grant: Grant,
  candidates: readonly NormalDn[],
): GrantPairs {
  const { attribute, value, holders } = grant;
  const { schema, dataset } = operation.server;
  const rule = parseAuthzRule(value, schema);
  const named = namedByGrant(operation, grant, candidates);
  const [actors, targets] = attribute === 'authzTo' ? [holders, named] : [named, holders];
  const searches = rule.ok && (rule.value.kind === 'search' || rule.value.kind === 'user');
  const length = Math.min(
    actors.length * targets.length,
    MAX_PAIRS,
    searches ? Math.ceil(MAX_ENTRIES_SEARCHED / dataset.size) : Infinity,
  );
  return {
    named,
    isOne: rule.ok && rule.value.kind === 'dn' && rule.value.scope === 'base',
    pairs: Array.from({ length }, (_, index) => ({
      as: actors[index % actors.length] ?? ROOT_DN,
      to: targets[Math.floor(index / actors.length)] ?? ROOT_DN,
    })),
  };
}
