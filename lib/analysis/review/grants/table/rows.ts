// The rows of the table, each made when a clause first singles its identities out.
import { memoize, valueAt } from '@/lib/base/memo';
import { capitalized } from '@/lib/base/sentence';
import type { Condition } from '@/lib/config/grammars/access/types';
import { leadingRdn } from '@/lib/ldap/dn/normal-dn';
import type { KnownCondition, KnownConditions } from '../../../partition/known-conditions';
import { ANONYMOUS } from '../../../partition/population';
import type { Identities } from '../../identities';
import type { Step } from '../survey/decider';
import type { ReviewRow } from '../types';
import { conditionId, describeRelation, describeRelations } from '../words/relation-words';

export interface Row extends Omit<ReviewRow, 'identities'> {
  /** For where another row has the same label. */
  readonly longLabel?: string;
  /** Absent for anonymous, everybody signed in and the rows of the kind `self`. */
  readonly members?: ReadonlySet<number>;
  /** Its members have nothing in common, so each right names its own. */
  readonly isMixed?: boolean;
}

export const ANONYMOUS_ROW: Row = { id: 'anonymous', kind: 'anonymous', label: 'Anonymous' };
export const USERS_ROW: Row = { id: 'users', kind: 'users', label: 'Everybody signed in' };

function weightOf(privileges: number): number {
  return privileges.toString(2).replaceAll('0', '').length;
}

export class Rows {
  readonly exceptions: Row;
  private readonly byId = new Map<string, Row>();

  private readonly ofCondition = memoize((known: KnownCondition): Row => {
    const { condition } = known.compiled;
    const matching = this.known.matching(known).find(({ isSure }) => isSure)?.identities ?? [];
    const [only] = matching;
    if (condition.kind === 'dn' && condition.scope === 'base' && only !== undefined)
      return this.ofIdentity(only);
    const id = conditionId(condition);
    return valueAt(this.byId, id, () => ({
      id,
      kind: 'group',
      ...this.labelsOf(condition),
      members: new Set(matching.filter((identity) => this.signedIn.has(identity))),
    }));
  });

  /** `signedIn` are the identities that the table is about, less anonymous. */
  constructor(
    private readonly identities: Identities,
    private readonly known: KnownConditions,
    readonly signedIn: ReadonlySet<number>,
  ) {
    this.exceptions = {
      id: 'exceptions',
      kind: 'exception',
      label: 'Exceptions',
      members: signedIn,
      isMixed: true,
    };
  }

  ofIdentity(identity: number): Row {
    if (identity === ANONYMOUS) return ANONYMOUS_ROW;
    const { identities } = this;
    const [dn, name] = [identities.population.dnOf(identity), identities.population.nameOf(identity)];
    const isRoot = identities.meansOf(identity) === 'rootdn';
    return valueAt(this.byId, `identity:${dn}`, () => ({
      id: `identity:${dn}`,
      kind: isRoot ? 'rootdn' : identities.kindOf(identity) === 'service' ? 'service' : 'exception',
      label: `${identities.population.entries[identity - 1] ? leadingRdn(name) : name}${isRoot ? ' (rootdn)' : ''}`,
      longLabel: `${name}${isRoot ? ' (rootdn)' : ''}`,
      members: new Set([identity]),
    }));
  }

  /** The row of the clause that gave the most, and of its conditions the one that the fewest meet. */
  ofSteps(steps: readonly Step[], granted: number): Row | undefined {
    const gave = ({ clause }: Step): number => weightOf(clause.grant.adds & granted);
    const step = steps.reduce<Step | undefined>(
      (best, each) => (best && gave(best) > gave(each) ? best : each),
      undefined,
    );
    return step?.onIdentity
      .map(this.ofCondition)
      .sort((a, b) => (a.members?.size ?? 0) - (b.members?.size ?? 0))[0];
  }

  /** `isSure` tells for each relation whether it holds or is unknown. */
  ofRelations(relations: readonly KnownCondition[], isSure: ReadonlyMap<KnownCondition, boolean>): Row {
    const ids = relations.map(
      (each) => `${conditionId(each.compiled.condition)}${isSure.get(each) ? '' : '?'}`,
    );
    const distinct = [...new Set(ids)].sort();
    const id = `${distinct.join(' & ')}`;
    const words = describeRelations(relations);
    const label =
      id === 'self' ? 'Self' : capitalized(words.startsWith('the ') ? words : `whoever is ${words}`);
    return valueAt(this.byId, `entry:${id}`, () => ({
      id: id === 'self' ? id : `entry:${id}`,
      kind: 'self',
      label: id.includes('?') ? `${label}, which is not known` : label,
      longLabel: `${label} (${id})`,
      relations: distinct,
    }));
  }

  private labelsOf(condition: Condition): Pick<Row, 'label' | 'longLabel'> {
    const longLabel = `Whoever is ${describeRelation(condition)}`;
    if (!('dn' in condition) || typeof condition.dn !== 'string') return { label: longLabel };
    const name = leadingRdn(this.identities.population.server.dataset.get(condition.dn)?.dn ?? condition.dn);
    if (condition.kind === 'group')
      return { label: name, longLabel: `${condition.dn} (${condition.attribute.name})` };
    const isPlain =
      name && (condition.scope === 'sub' || condition.scope === 'children' || condition.scope === 'one');
    return {
      label: isPlain ? `Everybody ${condition.scope === 'one' ? 'directly ' : ''}under ${name}` : longLabel,
      longLabel,
    };
  }
}
