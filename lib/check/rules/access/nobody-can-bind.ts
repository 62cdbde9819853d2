import type { EarlierRules } from '@/lib/analysis/reachability/earlier-rules';
import { ACCOUNT, sampleEntriesFor } from '@/lib/analysis/reachability/sample-entries';
import { walkRules } from '@/lib/analysis/reachability/unreachable';
import { NEEDS } from '@/lib/config/grammars/access/privileges';
import type { AccessClause, AccessTarget } from '@/lib/config/grammars/access/types';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { featureLine } from '@/lib/simulator/operations/restrictions';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { defineLint } from '../../lint';
import { accountDatabases, lacksRules, mayMatchAnonymous, mayHoldAccounts, isReached } from './open-clauses';
import { AccessProbe } from './probe';

function clauseAllowsBind(
  probe: AccessProbe,
  target: AccessTarget,
  clause: AccessClause,
  before: EarlierRules,
): boolean {
  const { database } = probe;
  if (!(clause.grant.adds & NEEDS.auth) || !mayMatchAnonymous(clause) || !mayHoldAccounts(target, database))
    return false;
  const password = database.server.schema.builtIn('userPassword');
  const anonymous = {
    ...clause,
    conditions: [...clause.conditions, { kind: 'anonymous', real: false, span: clause.span } as const],
  };
  if (!isReached({ target, clause: anonymous, before }, password)) return false;
  if (clause.control === 'stop') return true;
  return sampleEntriesFor(target, database, ACCOUNT).some((entry) =>
    probe.decisions(ROOT_DN, entry, password).some((decision) => decision.allows('auth') !== false),
  );
}

function mayAllowBind(database: SimulatedDatabase): boolean {
  const probe = new AccessProbe(database);
  let allows = lacksRules(database);
  walkRules(database, ({ target, clauses }, before) => {
    allows ||= clauses.some((clause) => clauseAllowsBind(probe, target, clause, before));
  });
  return allows;
}

export const nobodyCanBind = defineLint({
  code: 'nobody-can-bind',
  topic: 'access',
  title: 'No entry can bind with its password',
  reason:
    'A client is anonymous while it binds, and in no database does a rule give anonymous `auth` on `userPassword`. Silence it if everybody signs in by Kerberos or certificate.',
  check({ server }) {
    const databases = accountDatabases(server);
    if (databases.some(mayAllowBind)) return [];
    const password = server.schema.builtIn('userPassword');
    const rules = databases.flatMap((database) => database.rules.all);
    const reportedRule =
      rules.find((rule) => rule.coversAttribute(password) === true && !rule.source.target.dn) ??
      (databases[0]?.definition && rules[0]);
    if (
      !reportedRule ||
      rules.some(({ place }) => place.unreadable) ||
      featureLine(server, 'disallow', 'bind_simple')
    )
      return [];
    const message =
      'No entry can bind with its password: a client is anonymous until it has bound, and no rule gives anonymous auth on userPassword.';
    return [{ span: reportedRule.source.targetSpan, message }];
  },
});
