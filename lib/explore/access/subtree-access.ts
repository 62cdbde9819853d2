import { valueAt } from '@/lib/base/memo';
import { parentDn, ROOT_DN, type NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Simulator } from '@/lib/simulator/simulator';
import { rememberLast, requireValidConfig, type AskedConnection } from '../scenario';
import { UsableAccess } from './usable-access';

export interface TreeQuestion {
  readonly as: string;
  readonly attribute: string;
  readonly connection: AskedConnection;
}

export interface SubtreeAccess {
  /** Absent for the empty DN. */
  readonly own?: string;
  /** How many entries below have each access. */
  readonly below: readonly (readonly [access: string, count: number])[];
  /** Why some entries show less than the rules give. */
  readonly notes: readonly string[];
}

const decideAll = rememberLast((simulator: Simulator, question: TreeQuestion) => {
  requireValidConfig(simulator);
  const { server, resolver } = simulator;
  const requester = resolver.requester(question.as, question.connection);
  const attribute = resolver.attribute(question.attribute);
  const own = new Map<NormalDn, string>();
  const below = new Map<NormalDn, Map<string, number>>();
  const usable = new UsableAccess(server);
  for (const entry of server.dataset.entries) {
    const access = usable.of({ requester, entry, attribute, value: undefined });
    own.set(entry.normalDn, access);
    for (let above = entry.normalDn; above !== ROOT_DN;) {
      above = parentDn(above);
      const counts = valueAt(below, above, () => new Map<string, number>());
      counts.set(access, (counts.get(access) ?? 0) + 1);
    }
  }
  return { own, below, notes: usable.notes };
});

/** One identity's access to an entry and to all below it. The empty DN stands for the whole dataset. */
export function subtreeAccess(
  simulator: Simulator,
  { dn, ...question }: TreeQuestion & { dn: NormalDn },
): SubtreeAccess {
  const { own, below, notes } = decideAll(simulator, question);
  return { own: own.get(dn), below: [...(below.get(dn) ?? [])], notes };
}
