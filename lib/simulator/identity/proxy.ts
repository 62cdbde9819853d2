import { settingsOf } from '@/lib/config/model/settings';
import { type AuthzRule, parseAuthzRule } from '@/lib/ldap/authz-rule';
import { type NormalDn, ROOT_DN, inScope } from '@/lib/ldap/dn/normal-dn';
import { findAttribute, normalValues, withoutOrderPrefix } from '@/lib/ldap/entry';
import { parseFilter } from '@/lib/ldap/filter/filter';
import { expandedPatternTester } from '../access/address';
import { ValueCheckState } from '../access/value-check-state';
import { whyOmitted } from '../omitted-attributes';
import type { Operation } from '../operations/operation';
import { featureLine } from '../operations/restrictions';
import { searchForAuthentication } from '../operations/search/internal-search';
import type { SimulatedServer } from '../simulated-server';
import { mapName, mapUser, tryNormalizeDn } from './map';

export interface ProxyVerdict {
  readonly allowed: boolean;
  /** The identity that was asked for, once mapped. */
  readonly dn: NormalDn | undefined;
  readonly reason: string;
}

export type AuthzAttribute = 'authzTo' | 'authzFrom';

const matchesPattern = expandedPatternTester();

export function authzPolicyOf({ config }: SimulatedServer): 'none' | 'to' | 'from' | 'any' | 'all' {
  const policy = settingsOf(config.global, 'authz-policy').at(-1)?.value ?? 'none';
  return policy === 'both' ? 'any' : policy;
}

/** Whether one value of authzTo or authzFrom names a DN. */
export function namesDn(operation: Operation, rule: AuthzRule, dn: NormalDn): boolean {
  switch (rule.kind) {
    case 'anyUser':
      return dn !== ROOT_DN;
    case 'dn':
      return rule.dn.normal !== ROOT_DN && inScope(dn, rule.dn.normal, rule.scope);
    case 'regex':
      return operation.requireKnown(matchesPattern(rule.pattern, dn));
    case 'user':
      return mapUser(operation, { ...rule, mechanism: rule.mechanism ?? 'AUTHZ' }) === dn;
    case 'search': {
      const entry = operation.server.dataset.get(dn);
      return (
        !!rule.filter &&
        searchForAuthentication(operation, rule.base.normal, rule.scope, rule.filter, entry && [entry])
          .flat()
          .some(({ normalDn }) => normalDn === dn)
      );
    }
    case 'group': {
      // slapd puts the DN into the filter unescaped, so one that holds an escape or a bracket goes wrong here too.
      const filter = parseFilter(
        `(&(objectClass=${rule.objectClass?.name ?? 'groupOfNames'})(${rule.attribute?.name ?? 'member'}=${dn}))`,
      );
      return (
        filter.ok &&
        searchForAuthentication(operation, rule.dn.normal, 'base', filter.value).flat().length > 0
      );
    }
  }
}

/** Whether the `name` attribute of `holder` names `other`. The requester needs auth on it. */
function isNamedBy(operation: Operation, holder: NormalDn, name: AuthzAttribute, other: NormalDn): boolean {
  const { server, trace } = operation;
  const database = server.databaseOf(holder);
  const attribute = server.schema.builtIn(name);
  const entry = database?.keepsEntries === false ? undefined : operation.lookUp(holder);
  const held = entry && findAttribute(entry, attribute);
  const span = server.frontend.lineOf('authz-policy');
  // An export that omits the attribute says nothing of an entry, but values that a change has written count.
  const omitted = server.dataset.loaded.get(holder) && whyOmitted(server, attribute);
  if (database && entry && omitted && !held) {
    if (!operation.hasAccess({ database, entry, attribute, level: 'auth' })) return false;
    trace?.add(span, { kind: 'condition', outcome: 'unknown', text: name, reason: omitted.reason });
    operation.requireKnown(omitted);
  }
  if (!database || !entry || !held) {
    trace?.add(span, {
      kind: 'condition',
      outcome: 'failed',
      text: name,
      reason: `${holder} has no ${name}.`,
    });
    return false;
  }
  const check = { database, entry, attribute, level: 'auth', run: new ValueCheckState(database) } as const;
  if (!operation.hasAccess(check)) return false;
  const usable = normalValues(held, server.schema).filter((value) =>
    operation.hasAccess({ ...check, value }),
  );
  const isNamedAtAll = usable.some((value) => {
    const text = String(withoutOrderPrefix(value));
    const rule = parseAuthzRule(text, server.schema);
    const isNamed = rule.ok && namesDn(operation, rule.value, other);
    const reason = `This value in ${entry.dn} ${isNamed ? 'names' : 'does not name'} ${other}.`;
    trace?.add(span, {
      kind: 'mapping',
      outcome: isNamed ? 'matched' : 'skipped',
      text: `${name}: ${text}`,
      reason,
    });
    return isNamed;
  });
  if (!isNamedAtAll) operation.requireKnown(omitted);
  return isNamedAtAll;
}

/** Whether the operation's requester may act as `dn`. */
export function mayActAs(operation: Operation, dn: NormalDn): ProxyVerdict {
  const { server, requester, trace } = operation;
  const span = server.frontend.lineOf('authz-policy');
  const verdict = (allowed: boolean, reason: string): ProxyVerdict => {
    trace?.add(span, {
      kind: 'condition',
      outcome: allowed ? 'passed' : 'failed',
      text: `authz-policy ${authzPolicyOf(server)}`,
      reason,
    });
    return { allowed, dn, reason };
  };
  if (dn === ROOT_DN) return verdict(true, 'Anyone may act as anonymous.');
  if (requester.dn === ROOT_DN) return verdict(false, 'Anonymous cannot act as anyone else.');
  if (requester.dn === dn) return verdict(true, 'Anyone may act as themselves.');
  if (server.superiorOf(dn)?.rootDn === requester.dn)
    return verdict(true, 'The rootdn may act as anyone in its database.');

  const policy = authzPolicyOf(server);
  if (policy === 'none') return verdict(false, 'With authz-policy none, authzTo and authzFrom are not read.');
  if (policy !== 'from') {
    const isNamed = isNamedBy(operation, requester.dn, 'authzTo', dn);
    if (isNamed && policy !== 'all') return verdict(true, "The requester's authzTo names this identity.");
    if (!isNamed && policy !== 'any')
      return verdict(false, "No usable value of the requester's authzTo names this identity.");
  }
  return isNamedBy(operation, dn, 'authzFrom', requester.dn)
    ? verdict(
        true,
        `This identity's authzFrom names the requester${policy === 'all' ? ', whose authzTo names it in turn' : ''}.`,
      )
    : verdict(
        false,
        `No usable value of ${policy === 'any' ? "the requester's authzTo or of " : ''}this identity's authzFrom permits it.`,
      );
}

/** The proxied authorization control, after a simple bind or one by `mechanism`. `to` is `dn:…`, `u:…` or empty. */
export function proxy(operation: Operation, to: string, mechanism?: string): ProxyVerdict {
  const { server, requester } = operation;
  if (requester.dn === ROOT_DN && !featureLine(server, 'allow', 'proxy_authz_anon')) {
    const reason = 'Without "allow proxy_authz_anon", anonymous cannot use proxy authorization.';
    operation.trace?.add(server.firstLine, {
      kind: 'condition',
      outcome: 'failed',
      text: 'anonymous',
      reason,
    });
    return { allowed: false, dn: undefined, reason };
  }
  if (to === '' || to.toLowerCase() === 'anonymous') return mayActAs(operation, ROOT_DN);
  const name = to.slice(to.indexOf(':') + 1);
  const given = /^dn:/i.test(to) ? tryNormalizeDn(server, name) : undefined;
  const dn = /^u:/i.test(to)
    ? mapUser(operation, { mechanism, user: name })
    : given && mapName(operation, given);
  return dn === undefined
    ? { allowed: false, dn, reason: 'The name does not make a valid DN.' }
    : mayActAs(operation, dn);
}
