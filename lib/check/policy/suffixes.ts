import type { Diagnostic } from '@/lib/config/diagnostic';
import type { AccessRule } from '@/lib/config/grammars/access/types';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, ROOT_DN, isWithin } from '@/lib/ldap/dn/normal-dn';
import { type ScopeSelector, enclosingScope, scopesMeet } from '@/lib/analysis/reachability/relations';
import { rewriteProgramOf } from '@/lib/simulator/identity/map';
import { limitsTable } from '@/lib/simulator/limits/resolve';
import type { SimulatedServer, SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { warning } from '../lint';
import { type PolicyLint, checkConditions, ownRules, sectionsOf } from './scope';

const CODE = 'outside-suffix';
const SASL_NAMES = 'cn=auth' as NormalDn;

function reaches(scope: ScopeSelector, { suffixes }: SimulatedDatabase): boolean {
  return suffixes.some((dn) => scopesMeet(scope, { style: 'sub', dn }));
}

function checkTarget(store: SimulatedDatabase, { target: { dn } }: AccessRule): Diagnostic[] {
  const { server } = store;
  const scope = dn && enclosingScope(dn, server.schema);
  if (!scope) return [];
  const holder = server.deciderOf(scope.dn);
  if (holder === store && store.database) return [];
  const isSpecial = scope.dn === ROOT_DN || scope.dn === server.schemaDn;
  if (!store.database) {
    return isSpecial || server.databases.some((each) => reaches(scope, each))
      ? []
      : [warning(CODE, dn.span, 'No database holds this DN, so the rule applies to nothing.')];
  }
  // An inner database takes its own entries, and decides by its own rules.
  const isInInner = holder.database && store.holds(scope.dn);
  if (store.suffixes.length === 0 || (reaches(scope, store) && !isInInner)) return [];
  const advice = isSpecial
    ? ' Rules for it belong before the first database.'
    : holder.database
      ? ` It belongs in ${holder.label}.`
      : '';
  return [
    warning(CODE, dn.span, `This DN is not in ${store.label}, so the rule applies to nothing.${advice}`),
  ];
}

/** An identity needs no entry if it is a rootdn, a SASL name, a certificate's subject or the result of a mapping. */
function checkIdentity(server: SimulatedServer, dn: NormalDn, span: Span, isGroup: boolean): Diagnostic[] {
  const { databases: stores, config } = server;
  if (server.databaseOf(dn)) return [];
  if (stores.some((store) => store.rootDn === dn || reaches({ style: 'sub', dn }, store))) return [];
  const mayBeExternal = (): boolean =>
    isWithin(dn, SASL_NAMES) ||
    config.global.settings.some(
      ({ entry, value }) => entry.name === 'TLSVerifyClient' && value !== 'never',
    ) ||
    rewriteProgramOf(config).rules.some(({ result }) => result.value.toLowerCase().endsWith(dn));
  if (!isGroup && mayBeExternal()) return [];
  return [
    warning(
      CODE,
      span,
      `No database holds this DN, so ${isGroup ? 'the group has no members' : 'nobody can bind as it'}.`,
    ),
  ];
}

export const outsideSuffix: PolicyLint = (server) => {
  if (
    server.config.databases.every(
      ({ type, suffixes }) => suffixes.length === 0 || type === 'config' || type === 'monitor',
    )
  )
    return [];
  return sectionsOf(server).flatMap((store) => [
    ...ownRules(store).flatMap((rule) => checkTarget(store, rule)),
    ...checkConditions(ownRules(store), (each) =>
      'dn' in each && typeof each.dn === 'string'
        ? checkIdentity(server, each.dn, each.span, each.kind === 'group')
        : [],
    ),
    ...limitsTable(store).lines.flatMap(({ rule: { selector } }) => {
      const dn =
        selector.kind === 'group'
          ? selector.dn
          : selector.kind === 'dn' && selector.selector.style !== 'regex'
            ? selector.selector.dn
            : undefined;
      return dn ? checkIdentity(server, dn, selector.span, selector.kind === 'group') : [];
    }),
  ]);
};
