// Those who may act as others, and the patches that this lets them reach.
import { valueAt } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { conditionsOf } from '@/lib/simulator/access/server-rules';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { KnownConditions } from '../../../partition/known-conditions';
import type { IdentityClass, IdentityClasses } from '../../../partition/tile';
import type { Identities } from '../../identities';
import type { Part, Patch } from './patch';
import type { SurveyOptions } from './survey';

/** One identity with all whom it may act as over some connections. */
export interface Actor {
  readonly identity: number;
  readonly targets: ReadonlySet<number>;
  /** Positions in the list of connections. */
  readonly connections: number[];
}

/** A survey for each actor may decide about this many entries in all. */
const MAX_ENTRIES_FOR_ACTORS = 500_000;

export function actorsOf(
  identities: Identities,
  connections: readonly SimulatedConnection[],
  among: ReadonlySet<number>,
): Actor[] {
  const { population, actingAs } = identities;
  const actors = population
    .numbersOf(actingAs.actors)
    .filter((identity) => among.has(identity) && identities.canBind(identity));
  return actors.flatMap((identity) => {
    const byTargets = new Map<string, Actor>();
    connections.forEach((connection, index) => {
      const targets = population.numbersOf(actingAs.targetsOf(population.dnOf(identity), connection));
      if (targets.length > 0)
        valueAt(byTargets, targets.join(), () => ({
          identity,
          targets: new Set(targets),
          connections: [],
        })).connections.push(index);
    });
    return [...byTargets.values()];
  });
}

function asksWhoBound(server: SimulatedServer): boolean {
  return conditionsOf(server).some((condition) => 'real' in condition && condition.real);
}

export interface ActingPlan {
  /** Those who get just what their targets have, so that a survey of the targets tells. */
  readonly plain: readonly Actor[];
  /** Where a rule asks who authenticated, as `realdn` does, each actor needs a survey of its own. */
  readonly apart: readonly {
    readonly actor: Actor;
    readonly options: Pick<SurveyOptions, 'known' | 'identities' | 'marked'>;
  }[];
  readonly notes: readonly string[];
}

export function planFor(
  { population, actingAs }: Identities,
  actors: readonly Actor[],
  entryCount: number,
): ActingPlan {
  const notes = [...actingAs.undetermined].map(
    (reason) => `Who may act as whom is partly undetermined. ${reason}`,
  );
  if (!asksWhoBound(population.server)) return { plain: actors, apart: [], notes };
  const affordable = Math.max(
    Math.floor(MAX_ENTRIES_FOR_ACTORS / (entryCount + population.dns.length / 10)),
    1,
  );
  const apart = actors.slice(0, affordable).map((actor) => ({
    actor,
    options: {
      known: new KnownConditions(population, population.dnOf(actor.identity)),
      identities: [...actor.targets],
      marked: [],
    },
  }));
  const [first, ...others] = new Set(actors.slice(affordable).map(({ identity }) => identity));
  if (first !== undefined)
    notes.push(
      `A rule asks who authenticated, and too many may act as others to try each. What ${population.nameOf(first)} and ${countOf(others.length, 'other')} get by that is undetermined.`,
    );
  return { plain: [], apart, notes };
}

/** Finds for each patch of a part a target of the actor that is in it. */
export class Reach {
  private readonly byClasses = new Map<IdentityClasses, Map<IdentityClass, number[]>>();
  private last: { part: Part; targets: ReadonlyMap<Patch, number> } | undefined;

  constructor(readonly actor: Actor) {}

  in(part: Part): ReadonlyMap<Patch, number> {
    if (this.last?.part === part) return this.last.targets;
    const { classes } = part.region;
    const byClass = valueAt(this.byClasses, classes, () => {
      const sorted = new Map<IdentityClass, number[]>();
      for (const target of this.actor.targets) valueAt(sorted, classes.of(target), () => []).push(target);
      return sorted;
    });
    const targets = new Map<Patch, number>();
    for (const patch of part.patches) {
      const candidates = byClass.get(patch.identityClass) ?? [];
      const isFewer =
        candidates.length > 0 && patch.relations.size > 0 && patch.identities.size < candidates.length;
      const target = isFewer
        ? [...patch.identities].find((each) => this.actor.targets.has(each))
        : candidates.find((each) => patch.has(each));
      if (target !== undefined) targets.set(patch, target);
    }
    return (this.last = { part, targets }).targets;
  }
}
