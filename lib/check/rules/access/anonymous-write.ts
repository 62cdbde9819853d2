import { ACCOUNT } from '@/lib/analysis/reachability/sample-entries';
import { attributesOf } from '@/lib/analysis/reachability/unreachable';
import { NEEDS } from '@/lib/config/grammars/access/privileges';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { isExemptFromWriteChecks } from '@/lib/simulator/access/evaluate';
import { featureLine } from '@/lib/simulator/operations/restrictions';
import { defineLint } from '../../lint';
import { mayMatchAnonymous, walkOpenClauses } from './open-clauses';
import { MAX_TRIALS } from './probe';

const WRITES = NEEDS.write | NEEDS.manage;
const WRITE_LEVELS = ['add', 'delete', 'manage'] as const;

export const anonymousWrite = defineLint({
  code: 'anonymous-write',
  topic: 'access',
  title: 'Anonymous has write or manage access',
  reason:
    'Anonymous has `add`, `delete` or `manage`. Only the absence of `allow update_anon` keeps that from being used.',
  walk: walkOpenClauses,
  oncePerPosition: true,
  check(open, { server }) {
    if (open.kind !== 'clause') return [];
    const { probe, target, clause } = open;
    if (!(clause.grant.adds & WRITES) || !mayMatchAnonymous(clause)) return [];
    const attributes = attributesOf(target)
      .slice(0, MAX_TRIALS)
      .flatMap(
        (attribute) => attribute ?? ['description', 'entry'].map((name) => server.schema.builtIn(name)),
      );
    const writable = probe
      .sampleEntries('anonymous', target, ACCOUNT)
      .find((entry) =>
        attributes.some(
          (attribute) =>
            !isExemptFromWriteChecks(attribute) &&
            WRITE_LEVELS.some((level) => probe.grants(clause, level, ROOT_DN, entry, attribute)),
        ),
      );
    if (!writable) return [];
    const guard = featureLine(server, 'allow', 'update_anon')
      ? 'With "allow update_anon", anybody can change them.'
      : 'Only the missing "allow update_anon" keeps them safe.';
    const message = `Anonymous gets write access to entries such as ${writable.dn}. ${guard}`;
    return [{ span: clause.span, message }];
  },
});
