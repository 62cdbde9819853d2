import { ACCOUNT } from '@/lib/analysis/reachability/sample-entries';
import { listed } from '@/lib/base/sentence';
import { NEEDS } from '@/lib/config/grammars/access/privileges';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { type Finding, defineLint } from '../../lint';
import { type OpenClause, isForSelf, reachedAttributes, walkOpenClauses } from './open-clauses';

const PASSWORDS = ['userPassword', 'sambaNTPassword', 'sambaLMPassword', 'krbPrincipalKey'];
const READS = NEEDS.compare | NEEDS.search | NEEDS.read;

function checkClause(open: OpenClause): Finding[] {
  const { probe, target, clause } = open;
  if (!open.coversAccounts || !(clause.grant.adds & READS) || isForSelf(clause)) return [];
  const attributes = reachedAttributes(open, PASSWORDS);
  if (attributes.length === 0) return [];
  for (const entry of probe.sampleEntries('passwords', target, ACCOUNT)) {
    for (const as of [ROOT_DN, probe.anyUser]) {
      for (const level of ['read', 'search', 'compare'] as const) {
        const exposed = attributes
          .filter((attribute) => probe.grants(clause, level, as, entry, attribute))
          .map(({ name }) => name);
        if (exposed.length === 0) continue;
        const harm = level === 'read' ? 'take the hashes away to crack' : 'test guesses against them';
        const message = `${as ? 'Every user' : 'Anonymous'} can ${level} ${listed(exposed)} of entries such as ${entry.dn}, and so ${harm}. Put a rule for ${listed(exposed)} first.`;
        return [{ span: clause.span, message }];
      }
    }
  }
  return [];
}

export const exposedPasswords = defineLint({
  code: 'exposed-passwords',
  topic: 'access',
  title: 'Password hashes that anonymous or every user can get at',
  reason:
    'Anonymous or every user can read, search or compare password hashes. The rules are evaluated on a made-up account, from a remote address, with and without TLS. A database with no rule at all lets everyone read.',
  walk: walkOpenClauses,
  oncePerPosition: true,
  check(open) {
    if (open.kind === 'clause') return checkClause(open);
    const message =
      'This database has no access rule, so anonymous can read everything in it, password hashes included.';
    return [{ span: open.span, message }];
  },
});
