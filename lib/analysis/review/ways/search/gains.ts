// Whether an actor has, after some steps, access that none of the earlier actors had.
import { memoize, valueAt } from '@/lib/base/memo';
import { type Level, NEEDS, allows } from '@/lib/config/grammars/access/privileges';
import type { AccessClause } from '@/lib/config/grammars/access/types';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { TargetEntry } from '@/lib/simulator/access/request';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import { barrierTo, barriersOf } from '@/lib/simulator/operations/admission';
import { type Aim, matches } from './aims';
import { type Permission, type Trust, isRelation } from '../trusts/trusts';
import { GRAVEST, type Probe, type Probes, gravityOf } from './probes';
import type { Situation } from './situation';
import { type Actor, effectiveDn, requesterFor } from './steps';

export interface FoundGain {
  readonly actor: Actor;
  readonly connection: SimulatedConnection;
  readonly probe: Probe;
  readonly level: Level;
  /** Undefined for a rootdn. */
  readonly clause: AccessClause | undefined;
  /** Lower is graver. */
  readonly gravity: number;
  /** The same aim gives other access too. */
  readonly isOneOfMany?: boolean;
}

const WRITE_LEVELS: readonly Level[] = ['write', 'add', 'delete'];
/** To learn of an entry or to try its password gives nobody more, and nor does `manage` one who can write. */
const LEVELS_THAT_COUNT: readonly Level[] = [...WRITE_LEVELS, 'read', 'manage', 'search', 'compare'];

/** Anybody can be anonymous. */
const ANONYMOUS_ACTOR: Actor = { dn: ROOT_DN, login: 'given' };

function gainedLevels(probe: Probe, had: number, has: number): Level[] {
  if (!(has & ~had)) return [];
  return (probe.isAbsent ? WRITE_LEVELS : LEVELS_THAT_COUNT)
    .filter(
      (level) => allows(has, level) && !allows(had, level) && !(level === 'manage' && allows(had, 'write')),
    )
    .sort((a, b) => gravityOf(probe, a) - gravityOf(probe, b));
}

/** The probe's entry as it is now. One outside the dataset stays as it was. */
function currentEntry({ dataset }: Situation, { entry }: Probe): TargetEntry | undefined {
  return entry.unknownContents ? entry : dataset.get(entry.normalDn);
}

/** All that the actors of a situation and of those before it may have. */
export class Baseline {
  private readonly on: (probe: Probe) => number = memoize((probe) => {
    const actors = this.earlier ? this.situation.actors : [...this.situation.actors, ANONYMOUS_ACTOR];
    return this.possibleFor(actors, probe) | (this.earlier?.on(probe) ?? 0);
  });

  private readonly open = new Map<string, readonly Probe[]>();

  constructor(
    private readonly situation: Situation,
    private readonly probes: Probes,
    private readonly earlier?: Baseline,
  ) {}

  following(situation: Situation): Baseline {
    return new Baseline(situation, this.probes, this);
  }

  /** The probes on which reaching an aim could give something new, the gravest first. */
  openTo(aim: Aim): readonly Probe[] {
    const { trust, targets, leaves } = aim;
    const { coverage, server } = this.situation.index;
    // A group that lacks its class counts on its own entry alone.
    const group = trust.kind === 'identity' ? trust.known.group : undefined;
    const positions =
      group !== undefined && server.dataset.get(group) ? [server.dataset.positionOf(group)] : targets;
    const probesOf = (permission: Permission): readonly Probe[] => [
      ...(targets.length === 0 ? this.probes.under(permission) : []),
      ...[...positions, ...(targets.length === 0 ? this.relatedEntries(permission) : [])]
        .filter((position) => trust.kind === 'filter' || coverage.covers(permission, position))
        .flatMap(this.probes.on)
        .filter(({ attribute }) => permission.rule?.coversAttribute(attribute) !== false),
    ];
    return valueAt(this.open, `${aim.key} ${targets.join()}`, () => {
      const found = new Set<Probe>();
      for (const permission of trust.permissions) {
        const offered = leaves ? NEEDS.read | NEEDS.write : permission.privileges;
        for (const probe of probesOf(permission))
          if (gainedLevels(probe, this.on(probe), offered).length > 0) found.add(probe);
      }
      return [...found].sort((a, b) => Number(a.isAbsent) - Number(b.isAbsent) || a.rank - b.rank);
    });
  }

  /** The gravest access that the aim gives the actor in a later situation. */
  gainIn(after: Situation, actor: Actor, aim: Aim): FoundGain | undefined {
    let gravest: FoundGain | undefined;
    let count = 0;
    for (const probe of this.openTo(aim)) {
      if (count > 1 && gravest && gravest.gravity <= Math.max(GRAVEST, gravityOf(probe, 'write'))) break;
      const entry = currentEntry(after, probe);
      if (!entry) continue;
      const isPromising = (connection: SimulatedConnection): boolean => {
        const { possible } = after.decide(actor, connection, entry, probe.attribute);
        return gainedLevels(probe, this.on(probe), possible).length > 0;
      };
      if (!after.index.connections.on(entry, probe.attribute).some(isPromising)) continue;
      const gains = after
        .connectionsOf(actor)
        .flatMap((connection) => this.gainAt(after, actor, connection, probe, aim) ?? []);
      for (const gain of gains) if (gain.gravity < (gravest?.gravity ?? Infinity)) gravest = gain;
      if (gains.length > 0) count++;
    }
    return gravest && { ...gravest, isOneOfMany: count > 1 };
  }

  /** A clause that also asks for `self` or a `dnattr` gives something only on the actors' own or related entries. */
  private relatedEntries({ isSelf, trusts }: Permission): number[] {
    if (!isSelf && !trusts.some(isRelation)) return [];
    const { index, actors } = this.situation;
    return actors.flatMap((actor) => {
      const identity = index.identityOf(effectiveDn(actor)) ?? 0;
      if (isSelf) return identity - 1;
      return index
        .relatedSamplesOf(identity)
        .flatMap(({ trust, entries }) => (trusts.includes(trust) ? entries : []));
    });
  }

  private possibleFor(actors: readonly Actor[], probe: Probe): number {
    const { situation } = this;
    const entry = currentEntry(situation, probe);
    if (!entry) return 0;
    let privileges = 0;
    for (const connection of situation.index.connections.on(entry, probe.attribute))
      for (const actor of actors)
        privileges |= situation.decide(actor, connection, entry, probe.attribute).possible;
    return privileges;
  }

  private gainAt(
    after: Situation,
    actor: Actor,
    connection: SimulatedConnection,
    probe: Probe,
    aim: Aim,
  ): FoundGain | undefined {
    const { server } = after.index;
    const { attribute } = probe;
    const entry = currentEntry(after, probe);
    if (!entry) return undefined;
    const matched: AccessClause[] = [];
    const decision = server.watching({ onClause: (clause) => matched.push(clause) }, () =>
      after.decide(actor, connection, entry, attribute),
    );
    const levels = gainedLevels(probe, this.on(probe), decision.granted);
    if (levels.length === 0) {
      if (decision.unknown && gainedLevels(probe, this.on(probe), decision.possible).length > 0)
        after.effort.undetermined.add(decision.unknown.reason);
      return undefined;
    }
    const request = { requester: requesterFor(actor, connection), entry, attribute, value: undefined };
    const barriers = after.run(() => barriersOf(server, request));
    const level = levels.find((each) => !barrierTo(each, barriers));
    const clause = matched.findLast(({ grant }) => !!level && grant.adds & NEEDS[level]);
    const isRoot = decision.decidedBy === 'rootdn';
    if (
      !level ||
      isRoot !== (aim.trust.kind === 'rootdn') ||
      (!isRoot && !this.isDueTo(aim, probe, matched, clause))
    )
      return undefined;
    return { actor, connection, probe, level, clause, gravity: gravityOf(probe, level) };
  }

  /** A gain that another trust gives belongs to the way that aims at that one. */
  private isDueTo(
    { trust, leaves }: Aim,
    { entry }: Probe,
    matched: readonly AccessClause[],
    giving: AccessClause | undefined,
  ): boolean {
    if (trust.kind === 'filter') return true;
    const own = trust.permissions.flatMap(({ clause }) => (clause && matched.includes(clause) ? clause : []));
    if (!leaves && (own.length === 0 || (giving && own.includes(giving)))) return own.length > 0;
    const { situation } = this;
    const needed = situation.index.permissionOf(giving);
    const position = situation.index.server.dataset.positionOf(entry.normalDn);
    const wasMatched = (each: Trust): boolean =>
      situation.actors.some((actor) =>
        matches(situation, actor, each, each.kind === 'pair' && position >= 0 ? position : undefined),
      );
    return !!needed && !needed.isSelf && needed.trusts.every(wasMatched);
  }
}
