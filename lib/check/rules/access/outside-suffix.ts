import { type ScopeSelector, enclosingScope, scopesOverlap } from '@/lib/analysis/reachability/relations';
import type { AccessRule } from '@/lib/config/grammars/access/types';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, ROOT_DN, isWithin } from '@/lib/ldap/dn/normal-dn';
import { rewriteProgramOf } from '@/lib/simulator/identity/map';
import { limitsTable } from '@/lib/simulator/limits/resolve';
import type { SimulatedDatabase, SimulatedServer } from '@/lib/simulator/simulated-server';
import { type Finding, defineLint } from '../../lint';
import { frontendAndDatabases, ownRules, flatMapConditions } from '../access-rules';

const SASL_NAMES = 'cn=auth' as NormalDn;

function overlapsSuffix(scope: ScopeSelector, { suffixes }: SimulatedDatabase): boolean {
  return suffixes.some((dn) => scopesOverlap(scope, { style: 'sub', dn }));
}

function checkTarget(database: SimulatedDatabase, { target: { dn } }: AccessRule): Finding[] {
  const { server } = database;
  const scope = dn && enclosingScope(dn, server.schema);
  if (!scope) return [];
  const holder = server.accessDatabaseOf(scope.dn);
  if (holder === database && database.definition) return [];
  const isSpecial = scope.dn === ROOT_DN || scope.dn === server.schemaDn;
  if (!database.definition) {
    return isSpecial || server.databases.some((each) => overlapsSuffix(scope, each))
      ? []
      : [{ span: dn.span, message: 'No database holds this DN, so the rule applies to nothing.' }];
  }
  // A database with a longer suffix holds its own entries, and decides by its own rules.
  const isInInner = holder.definition && database.holds(scope.dn);
  if (database.suffixes.length === 0 || (overlapsSuffix(scope, database) && !isInInner)) return [];
  const advice = isSpecial
    ? ' Rules for it belong before the first database.'
    : holder.definition
      ? ` It belongs in ${holder.label}.`
      : '';
  return [
    {
      span: dn.span,
      message: `This DN is not in ${database.label}, so the rule applies to nothing.${advice}`,
    },
  ];
}

/** An identity needs no entry if it is a rootdn, a SASL name, a certificate's subject or the result of a mapping. */
function checkIdentity(server: SimulatedServer, dn: NormalDn, span: Span, isGroup: boolean): Finding[] {
  const { databases, config } = server;
  if (server.databaseOf(dn)) return [];
  if (databases.some((database) => database.rootDn === dn || overlapsSuffix({ style: 'sub', dn }, database)))
    return [];
  const mayBeExternal = (): boolean =>
    isWithin(dn, SASL_NAMES) ||
    config.global.settings.some(
      ({ entry, value }) => entry.name === 'TLSVerifyClient' && value !== 'never',
    ) ||
    rewriteProgramOf(config).rules.some(({ result }) => result.value.toLowerCase().endsWith(dn));
  if (!isGroup && mayBeExternal()) return [];
  return [
    {
      span,
      message: `No database holds this DN, so ${isGroup ? 'the group has no members' : 'nobody can bind as it'}.`,
    },
  ];
}

export const outsideSuffix = defineLint({
  code: 'outside-suffix',
  topic: 'access',
  title: 'A DN that its database does not hold',
  reason:
    'A rule for a DN that its database does not hold never applies, and an identity or group outside every suffix matches nobody. Rules for the root DSE and `cn=Subschema` belong before the first database.',
  check({ server }) {
    if (
      server.config.databases.every(
        ({ type, suffixes }) => suffixes.length === 0 || type === 'config' || type === 'monitor',
      )
    )
      return [];
    // The server of a piece may have other databases.
    if (server.config.piece)
      return server.databases.flatMap((database) =>
        ownRules(database).flatMap((rule) => checkTarget(database, rule)),
      );
    return frontendAndDatabases(server).flatMap((database) => [
      ...ownRules(database).flatMap((rule) => checkTarget(database, rule)),
      ...flatMapConditions(ownRules(database), (each) =>
        'dn' in each && typeof each.dn === 'string'
          ? checkIdentity(server, each.dn, each.span, each.kind === 'group')
          : [],
      ),
      ...limitsTable(database).lines.flatMap(({ rule: { selector } }) => {
        const dn =
          selector.kind === 'group'
            ? selector.dn
            : selector.kind === 'dn' && selector.selector.style !== 'regex'
              ? selector.selector.dn
              : undefined;
        return dn ? checkIdentity(server, dn, selector.span, selector.kind === 'group') : [];
      }),
    ]);
  },
});
