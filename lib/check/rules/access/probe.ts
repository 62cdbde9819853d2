import {
  type SampleEntryKind,
  REMOTE_CONNECTIONS,
  sampleEntriesFor,
} from '@/lib/analysis/reachability/sample-entries';
import { valueAt } from '@/lib/base/memo';
import type { Level } from '@/lib/config/grammars/access/privileges';
import type { AccessClause, AccessTarget } from '@/lib/config/grammars/access/types';
import { type NormalDn, ROOT_DN, childDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { type Decision, decideAccess } from '@/lib/simulator/access/evaluate';
import { requesterOf } from '@/lib/simulator/access/request';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';

/** Each trial evaluates all the rules, so their number is bounded to keep checking linear. */
export const MAX_TRIALS = 20;

type Request = [as: NormalDn, entry: Entry, attribute: AttributeDescription, value?: string];

/** Tries requests on made-up entries of one database with the real evaluator, as an outsider would send them. */
export class AccessProbe {
  /** A bound user whom no rule names. */
  readonly anyUser: NormalDn;
  private readonly trials = new Map<string, number>();
  private readonly attributes = new Map<readonly string[], AttributeDescription[]>();

  constructor(readonly database: SimulatedDatabase) {
    this.anyUser = childDn('uid=anybody', database.suffixes[0] ?? ROOT_DN) as NormalDn;
  }

  /** Those of the named attributes that the schema has and that a client may write. */
  userAttributes(names: readonly string[]): AttributeDescription[] {
    return valueAt(this.attributes, names, () =>
      names
        .flatMap((name) => this.database.server.schema.describe(name) ?? [])
        .filter(({ type }) => !type.noUserModification),
    );
  }

  /** Made-up entries that a target covers. After `MAX_TRIALS` calls for one `purpose` there are none. */
  sampleEntries(purpose: string, target: AccessTarget, template: SampleEntryKind): Entry[] {
    const count = this.trials.get(purpose) ?? 0;
    this.trials.set(purpose, count + 1);
    return count < MAX_TRIALS ? sampleEntriesFor(target, this.database, template) : [];
  }

  /** One decision for each kind of connection that an outsider can have. */
  decisions(...[as, entry, attribute, value]: Request): Decision[] {
    return REMOTE_CONNECTIONS.map((connection) =>
      decideAccess(this.database, { requester: requesterOf(as, connection), entry, attribute, value }),
    );
  }

  /** Whether the level is granted, and by this clause or by one that it passes the request on to. */
  grants(clause: AccessClause, level: Level, ...request: Request): boolean {
    return this.decisions(...request).some(
      (decision) =>
        decision.allows(level) === true && (decision.span === clause.span || clause.control !== 'stop'),
    );
  }
}
