// Gives an identity its verdict, with the reason and an example.
import type { Population } from '@/lib/analysis/partition/population';
import type { Result } from '@/lib/analysis/review/grants/survey/decider';
import { exampleOf } from '@/lib/analysis/review/grants/survey/example';
import type { Level } from '@/lib/config/grammars/access/privileges';
import { whyEntryIsHidden } from '@/lib/simulator/access/answer';
import { describeDecision } from '@/lib/simulator/access/describe-decision';
import type { TargetEntry } from '@/lib/simulator/access/request';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import { barrierTo, describeRefusal } from '@/lib/simulator/operations/admission';
import { placeOf } from '@/lib/simulator/trace';
import { accessOf } from '../../scenario';
import { type Standings, isBarred } from './standings';
import type { VerdictGroup } from './types';
import { type WayIn, conditionsOf } from './ways-in';

export interface Verdict {
  /** Equal for identities that stand in one group. */
  readonly key: string;
  readonly group: Omit<VerdictGroup, 'dns'>;
  /** slapd refuses before it tries the rules. */
  readonly isBarred?: boolean;
  /** No search returns the entry. */
  readonly isHidden?: boolean;
}

interface Asked {
  readonly level: Level;
  readonly attribute: string;
  readonly isOneEntry: boolean;
  readonly realDn: string | undefined;
}

const NOWHERE: Verdict = {
  key: 'nowhere',
  group: { verdict: 'denied', reason: 'No rule gives it on any of these entries.' },
};

export class Verdicts {
  constructor(
    private readonly population: Population,
    private readonly entryAt: (position: number) => TargetEntry,
    private readonly connections: readonly SimulatedConnection[],
    private readonly asked: Asked,
  ) {}

  /** The first of `ways` gives the reason. */
  of(identity: number, standings: Standings, ways: readonly WayIn[]): Verdict {
    const [way] = ways;
    if (!way) return this.denial(identity, standings);
    const { acting, holding } = way;
    const target = acting?.target ?? identity;
    const evidence = way.standings.evidenceOf(target, holding);
    if (!evidence) throw new RangeError('A holding has a patch.');
    const { layer, result, level, isSure, connections } = evidence.manner;
    const index =
      layer.connections.find((each) => acting?.actor.connections.includes(each) ?? true) ??
      connections.find((each) => acting?.actor.connections.includes(each));
    const conditions = conditionsOf(ways);
    const example = this.example({
      patch: evidence.patch,
      layer,
      connection: index ?? 0,
      level,
      acting: { actor: acting?.actor.identity, target },
    });
    const group = {
      verdict: isSure ? 'allowed' : 'undetermined',
      ...this.why(result, level),
      ...(conditions.length > 0 && { conditions }),
      example,
    } as const;
    return {
      key: JSON.stringify([group.verdict, group.reason, group.access, group.place, conditions]),
      group,
      isHidden:
        isSure && ways.length === 1 && !!whyEntryIsHidden(this.population.server, result.request, level),
    };
  }

  private denial(identity: number, standings: Standings): Verdict {
    const { server } = this.population;
    const { level, isOneEntry } = this.asked;
    const denial = standings.denialOf(identity);
    if (!denial) return NOWHERE;
    const { patch, layer, result } = denial;
    const example = this.example({
      patch,
      layer,
      connection: layer.connections[0] ?? 0,
      level,
      acting: { target: identity },
    });
    const barrier = isBarred(result, level) && barrierTo(level, result.barriers);
    if (barrier) {
      const { message, span } = barrier.ended;
      const place = span && placeOf(server.config, span);
      return {
        key: message,
        isBarred: true,
        group: { verdict: 'denied', reason: describeRefusal(server, barrier), place, example },
      };
    }
    if (!isOneEntry) return { ...NOWHERE, group: { ...NOWHERE.group, example } };
    const why = this.why(result, level);
    return { key: JSON.stringify(why), group: { verdict: 'denied', ...why, example } };
  }

  private why(
    { request, decision, outcome }: Result,
    level: Level,
  ): Pick<VerdictGroup, 'reason' | 'access' | 'place'> {
    const { server } = this.population;
    return {
      reason: describeDecision(server.accessDatabaseOf(request.entry.normalDn), request, decision, level),
      access: accessOf(outcome),
      place: placeOf(server.config, decision.span),
    };
  }

  private example(
    shown: Omit<Parameters<typeof exampleOf>[2], 'connection' | 'attribute'> & { connection: number },
  ): VerdictGroup['example'] {
    const { attribute, realDn } = this.asked;
    const connection = { ...this.connections[shown.connection], ...(realDn !== undefined && { realDn }) };
    return exampleOf(this.population, this.entryAt, { ...shown, connection, attribute });
  }
}
