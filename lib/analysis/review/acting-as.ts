// Who may act as whom by authzTo and authzFrom. A rootdn may act as anyone in its database, and is left out.
import { memoize, valueAt } from '@/lib/base/memo';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { requesterOf } from '@/lib/simulator/access/request';
import { DEFAULT_CONNECTION, type SimulatedConnection } from '@/lib/simulator/connection';
import { grantsOf, namedByGrant } from '@/lib/simulator/identity/grants';
import { authzPolicyOf, mayActAs } from '@/lib/simulator/identity/proxy';
import { whyOmitted } from '@/lib/simulator/omitted-attributes';
import { Operation, OperationEnded } from '@/lib/simulator/operations/operation';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { type Truth, Unknown } from '@/lib/simulator/truth';

export function canActAs(
  server: SimulatedServer,
  actor: NormalDn,
  target: NormalDn,
  connection: SimulatedConnection,
): Truth {
  const requester = { ...requesterOf(actor, connection), operation: 'search' };
  try {
    return mayActAs(new Operation(server, requester, undefined), target).allowed;
  } catch (error) {
    if (!(error instanceof OperationEnded)) throw error;
    return error.result instanceof Unknown && error.result;
  }
}

export class ActingAs {
  /** Why there may be more pairs. It grows as `targetsOf` is asked. */
  readonly undetermined = new Set<string>();
  /** For each actor, the lists of those whom a value pairs it with. */
  private readonly candidates = new Map<NormalDn, (readonly NormalDn[])[]>();

  private readonly targetsOn = memoize((connection: SimulatedConnection) =>
    memoize((actor: NormalDn) =>
      [...new Set(this.candidates.get(actor)?.flat())].filter((target) => {
        if (target === actor || target === ROOT_DN) return false;
        const isAllowed = canActAs(this.server, actor, target, connection);
        if (isAllowed instanceof Unknown) this.undetermined.add(isAllowed.reason);
        return isAllowed === true;
      }),
    ),
  );

  /** A value with a scope or a pattern is tried on `dns`. */
  constructor(
    private readonly server: SimulatedServer,
    dns: readonly NormalDn[],
  ) {
    if (authzPolicyOf(server) === 'none') return;
    const omitted = whyOmitted(server, server.schema.builtIn('authzTo'));
    if (omitted) this.undetermined.add(omitted.reason);
    for (const grant of grantsOf(server)) {
      const requester = { ...requesterOf(ROOT_DN), isPrivileged: true, operation: 'search' };
      const named = namedByGrant(new Operation(server, requester, undefined), grant, dns);
      const [actors, targets] =
        grant.attribute === 'authzTo' ? [grant.holders, named] : [named, grant.holders];
      for (const actor of actors) valueAt(this.candidates, actor, () => []).push(targets);
    }
    for (const { rootDn } of server.databases) if (rootDn) this.candidates.delete(rootDn);
  }

  /** Includes all who may act as somebody else. */
  get actors(): NormalDn[] {
    return [...this.candidates.keys()];
  }

  /** All whom a value pairs with an actor, whether or not slapd allows it. */
  get named(): Set<NormalDn> {
    return new Set([...new Set([...this.candidates.values()].flat())].flat());
  }

  targetsOf(actor: NormalDn, connection = DEFAULT_CONNECTION): readonly NormalDn[] {
    return this.candidates.has(actor) ? this.targetsOn(connection)(actor) : [];
  }
}
