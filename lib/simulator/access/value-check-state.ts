import type { Level } from '@/lib/config/grammars/access/privileges';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { SimulatedDatabase } from '../simulated-server';
import { type Decision, decideAccess } from './evaluate';
import type { AccessRequest } from './request';

/**
 * The state that slapd keeps between consecutive checks of one attribute's values. It has two visible effects.
 * A result that met no value-dependent rule is reused, even if it was for the attribute as a whole. And it counts
 * the global rules that a value went past; while that count lasts, later values never reach the global rules.
 */
export class ValueCheckState {
  private last: { attribute: AttributeDescription; level: string; decision: Decision } | undefined;
  private resumeAt: number | undefined;
  private globalsPassed = 0;

  constructor(private readonly database: SimulatedDatabase) {}

  decide(request: AccessRequest, level: Level | 'increment'): Decision {
    const { attribute } = request;
    if (this.last?.attribute !== attribute || this.last.level !== level)
      [this.resumeAt, this.globalsPassed] = [undefined, 0];
    else if (this.resumeAt === undefined) return this.last.decision;
    const { ownCount, all } = this.database.rules;
    const from = this.resumeAt ?? 0;
    this.globalsPassed = Math.max(this.globalsPassed - 1, 0);
    const isCutOff = this.globalsPassed > 0 && ownCount > 0 && from <= ownCount;

    const decision = decideAccess(this.database, request, undefined, !isCutOff);
    const reached =
      decision.decidedBy === 'end-of-list' ? all.length : (decision.lastRule?.place.position ?? 0) + 1;
    this.globalsPassed = isCutOff
      ? this.globalsPassed + Math.min(reached, ownCount) - from
      : Math.max(reached - ownCount, 0);
    this.resumeAt ??= decision.valueDependentFrom;
    this.last = { attribute, level, decision };
    return decision;
  }
}
