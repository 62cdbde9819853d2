import { type EarlierRules, requesterSetsOf, ruleThatStops } from '@/lib/analysis/reachability/earlier-rules';
import { needsBind } from '@/lib/analysis/reachability/relations';
import { walkRules } from '@/lib/analysis/reachability/unreachable';
import type { AccessClause, AccessTarget, Condition } from '@/lib/config/grammars/access/types';
import type { Span } from '@/lib/config/syntax/types';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { selectsAttribute } from '@/lib/simulator/access/target';
import type { SimulatedDatabase, SimulatedServer } from '@/lib/simulator/simulated-server';
import type { LintContext } from '../../lint';
import { AccessProbe } from './probe';

const OPEN_CONDITIONS = new Set<Condition['kind']>([
  'everyone',
  'anonymous',
  'users',
  'self',
  'strength',
  'dn-regex',
]);

/** A `by` clause that may match anonymous or any user, as one database evaluates it. */
export interface OpenClause {
  readonly kind: 'clause';
  readonly probe: AccessProbe;
  readonly target: AccessTarget;
  readonly clause: AccessClause;
  /** The rules before the clause's own. It is valid only during the visit. */
  readonly before: EarlierRules;
  /** The database stores accounts, and the rule may apply to them. */
  readonly coversAccounts: boolean;
}

/** A database that stores entries and has no access rule, not even a global one. */
interface OpenDatabase {
  readonly kind: 'database';
  readonly span: Span;
}

/** The databases that store entries. A file of rules alone is judged as if they were a database's. */
export function accountDatabases(server: SimulatedServer): SimulatedDatabase[] {
  const { databases, piece } = server.config;
  return databases.length === 0 && (!piece || piece === 'rules')
    ? [server.frontend]
    : server.databases.filter(({ keepsEntries }) => keepsEntries);
}

export function lacksRules(database: SimulatedDatabase): boolean {
  // The server of a piece may have global rules.
  return database.keepsEntries && database.rules.all.length === 0 && !database.server.config.piece;
}

export function mayMatchAnonymous(clause: AccessClause): boolean {
  return !clause.ownValueOnly && !clause.conditions.some((condition) => needsBind(condition));
}

export function isForSelf({ conditions }: AccessClause): boolean {
  return conditions.some(({ kind }) => kind === 'self');
}

/** A rule for one container, such as the suffix or the root DSE, is not about accounts unless it names attributes. */
export function mayHoldAccounts({ dn, attributes }: AccessTarget, { server }: SimulatedDatabase): boolean {
  return (
    dn?.style !== 'base' ||
    (dn.dn !== ROOT_DN && dn.dn !== server.schemaDn && (!!attributes || /^(uid|cn)=/.test(dn.dn)))
  );
}

/** Whether a request for the attribute can get past the earlier rules to the clause. */
export function isReached(
  { target, clause, before }: Pick<OpenClause, 'target' | 'clause' | 'before'>,
  attribute: AttributeDescription,
): boolean {
  if (target.attributes && selectsAttribute(target.attributes.selectors, attribute) === false) return false;
  const covering = before.covering(target, attribute);
  return requesterSetsOf(clause).some((audience) => !ruleThatStops(covering, audience));
}

/** Those of the named attributes that the clause gets to decide on. */
export function reachedAttributes(open: OpenClause, names: readonly string[]): AttributeDescription[] {
  return open.probe.userAttributes(names).filter((attribute) => isReached(open, attribute));
}

function isOpen({ conditions, ownValueOnly }: AccessClause): boolean {
  return conditions.every(({ kind }) => OPEN_CONDITIONS.has(kind) || (kind === 'dnattr' && ownValueOnly));
}

/** Visits what may give access to anonymous or any user. A global rule is visited once for each database. */
export function walkOpenClauses(
  { server }: LintContext,
  visit: (open: OpenClause | OpenDatabase) => void,
): void {
  const withAccounts = new Set(accountDatabases(server));
  for (const database of new Set([...withAccounts, ...server.databases])) {
    if (lacksRules(database)) visit({ kind: 'database', span: database.span });
    const probe = new AccessProbe(database);
    walkRules(database, ({ target, clauses }, before) => {
      const coversAccounts = withAccounts.has(database) && mayHoldAccounts(target, database);
      for (const clause of clauses)
        if (isOpen(clause)) visit({ kind: 'clause', probe, target, clause, before, coversAccounts });
    });
  }
}
