import { ACCOUNT, GROUP } from '@/lib/analysis/reachability/sample-entries';
import { listed } from '@/lib/base/sentence';
import { NEEDS } from '@/lib/config/grammars/access/privileges';
import { defineLint } from '../../lint';
import { type OpenClause, isForSelf, reachedAttributes, walkOpenClauses } from './open-clauses';

const OWN_RIGHTS = ['authzTo', 'uidNumber', 'gidNumber', 'memberOf'];
const MEMBERS = ['member', 'uniqueMember', 'memberUid'];

function writableOwnRights(open: OpenClause): string | undefined {
  const { probe, target, clause } = open;
  const rights = reachedAttributes(open, OWN_RIGHTS);
  const accounts = rights.length > 0 ? probe.sampleEntries('rights', target, ACCOUNT) : [];
  const writable = rights
    .filter((attribute) =>
      accounts.some((entry) => probe.grants(clause, 'add', entry.normalDn, entry, attribute)),
    )
    .map(({ name }) => name);
  if (writable.length === 0) return undefined;
  return `Users can write their own ${listed(writable)}, and so take on somebody else's identity or rights. Put a read-only rule for them first.`;
}

function joinableGroup(open: OpenClause): string | undefined {
  const { probe, target, clause } = open;
  const members = reachedAttributes(open, MEMBERS);
  if (members.length === 0 || isForSelf(clause)) return undefined;
  const { anyUser } = probe;
  const group = probe
    .sampleEntries('groups', target, GROUP)
    .find((entry) =>
      members.some((attribute) => probe.grants(clause, 'add', anyUser, entry, attribute, anyUser)),
    );
  if (!group) return undefined;
  return `Every user can add themselves to groups such as ${group.dn}, and gain what those groups may do.`;
}

export const selfEscalation = defineLint({
  code: 'self-escalation',
  topic: 'access',
  title: 'Users can give themselves more rights',
  reason:
    'Users can write their own `authzTo`, `uidNumber` or `gidNumber`, or add themselves to groups. `access to * by self write` does the first. Groups that a rule singles out with `filter=` count as open on purpose.',
  walk: walkOpenClauses,
  oncePerPosition: true,
  check(open) {
    if (open.kind !== 'clause' || !open.coversAccounts || !(open.clause.grant.adds & NEEDS.write)) return [];
    const message = writableOwnRights(open) ?? joinableGroup(open);
    return message ? [{ span: open.clause.span, message }] : [];
  },
});
