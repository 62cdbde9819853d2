import { valueAt } from '@/lib/base/memo';
import { decideAccess } from '@/lib/simulator/access/evaluate';
import type { AccessRequest } from '@/lib/simulator/access/request';
import { Barriers, describeRefusal } from '@/lib/simulator/operations/admission';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { accessOf } from '../scenario';

/** What the rules give, less what `require`, `security`, `readonly` and the like keep a client from using. */
export class UsableAccess {
  private readonly barriers: Barriers;
  private readonly reasons = new Map<string, string>();

  constructor(private readonly server: SimulatedServer) {
    this.barriers = new Barriers(server);
  }

  /** Why some of the access so far is less than the rules give. */
  get notes(): string[] {
    return [...this.reasons.values()];
  }

  /** Such as `read`, `=wx` or `undetermined`. */
  of(request: AccessRequest): string {
    const { server } = this;
    let { granted, possible } = decideAccess(server.accessDatabaseOf(request.entry.normalDn), request);
    for (const barrier of this.barriers.of(request)) {
      if (!(possible & barrier.privileges)) continue;
      granted &= ~barrier.privileges;
      possible &= ~barrier.privileges;
      valueAt(this.reasons, String(barrier.ended.span?.start), () => describeRefusal(server, barrier));
    }
    return accessOf({ granted, possible });
  }
}
