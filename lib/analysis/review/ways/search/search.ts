// Searches for one identity's ways, all those of one move first, then of two, then of three.
import { addCount, valueAt } from '@/lib/base/memo';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { type Aim, type Aims, truthsOf } from './aims';
import { Baseline, type FoundGain } from './gains';
import type { TrustIndex } from '../trusts/trust-index';
import type { Method, Move, MoveContext } from '../moves/move';
import { nameMoves } from '../moves/names';
import { proxyMoves } from '../moves/proxies';
import { takeoverMoves } from '../moves/takeovers';
import { ownEntryMoves, placeMoves } from '../moves/writes';
import type { Places, WonAim } from './places';
import type { Probes } from './probes';
import { type Effort, MAX_STEPS, type Plan, Situation } from './situation';
import type { Actor, Step } from './steps';

/** What the searches of one review share. */
export interface SearchTools {
  readonly index: TrustIndex;
  readonly aims: Aims;
  readonly places: Places;
  readonly probes: Probes;
  readonly effort: Effort;
  /** Why a move may work with other values than were tried, by its sort. */
  readonly refusedChoices: Map<string, string>;
}

/** A move that worked. */
export interface Link {
  readonly method: Method;
  /** Undefined for one that only gives a further account. */
  readonly aim: Aim | undefined;
  readonly actor: Actor;
  readonly steps: readonly Step[];
  /** Set if the way up to here is a way by itself. */
  readonly gain: FoundGain | undefined;
}

export interface FoundWay {
  readonly start: number;
  readonly links: readonly Link[];
  readonly steps: readonly Step[];
  readonly gain: FoundGain;
}

interface Node {
  readonly situation: Situation;
  readonly baseline: Baseline;
  readonly links: readonly Link[];
  readonly won: readonly WonAim[];
  /** The keys of the places that earlier nodes have tried. */
  readonly tried: ReadonlySet<string>;
}

/** After so many writes that worked and gave nothing, another of the same sort would not either. */
const MAX_FRUITLESS_TRIES = 12;

/** Accounts without any right of their own, each of another shape, from which the search goes on. */
const MAX_ACCOUNTS = 20;
/** Passing over so many aims takes as long as one access decision. */
const AIMS_PER_DECISION = 4;

export class Search {
  private accounts = 0;
  private frontier: Node[];
  /** The aims that shorter ways have reached. */
  private readonly reached = new Set<string>();
  /** The databases whose rootdn a shorter way has reached, so that nothing there is left to gain. */
  private readonly ruled = new Set<SimulatedDatabase>();
  /** The aims and accounts from which the search goes on already. */
  private readonly followed = new Set<string>();

  constructor(
    private readonly tools: SearchTools,
    private readonly start: number,
  ) {
    const { index, aims, effort, probes } = tools;
    const actor: Actor = { dn: index.population.dnOf(start), login: 'given' };
    const given = new Situation(index, effort, [actor, ...aims.proxiesOf(actor)]);
    const situation = given.withActor(actor)?.situation ?? given;
    this.frontier = [
      { situation, baseline: new Baseline(given, probes), links: [], won: [], tried: new Set() },
    ];
  }

  get isOver(): boolean {
    return this.frontier.length === 0;
  }

  /** Tries one more move after each chain so far. It yields after each, so that the caller can stop. */
  *deepen(): Generator<FoundWay | undefined> {
    const nodes = this.frontier;
    const reached: Aim[] = [];
    this.frontier = [];
    for (const node of nodes)
      for (const way of this.expand(node)) {
        const aim = way?.links.at(-1)?.aim;
        if (aim) reached.push(aim);
        yield way;
      }
    for (const { key, trust } of reached) {
      this.reached.add(key);
      if (trust.kind === 'rootdn') for (const { database } of trust.permissions) this.ruled.add(database);
    }
  }

  private isReached({ key, trust }: Aim): boolean {
    return (
      this.reached.has(key) ||
      (this.ruled.size > 0 && trust.permissions.every(({ database }) => this.ruled.has(database)))
    );
  }

  private *movesFrom(node: Node, tried: Set<string>): Generator<Move> {
    const { aims, places } = this.tools;
    const { situation, won, links } = node;
    const all = places.of(situation, won);
    if (all.length === 0) return;
    for (const { key } of all) tried.add(key);
    const last = links.at(-1);
    // Where a clause asks for two things, the second may have been within reach all along.
    const held = last
      ? [...places.heldBy(situation, last.actor, won), ...(last.aim ? [last.aim.trust] : [])]
      : [];
    const isHalfWay = held.some((trust) => trust.isHalf || aims.leadsUnseen(trust));
    const context: MoveContext = {
      situation,
      aims,
      places: isHalfWay ? all : all.filter(({ key }) => !node.tried.has(key)),
      escapes: aims.escapesOf(this.start),
      held: situation.actors.flatMap((actor) => places.heldBy(situation, actor, won)),
    };
    for (const moves of [nameMoves, ownEntryMoves, placeMoves, takeoverMoves, proxyMoves])
      yield* moves(context);
  }

  private *expand(node: Node): Generator<FoundWay | undefined> {
    const { situation } = node;
    const { effort } = this.tools;
    const tried = new Set(node.tried);
    const tries = new Map<string, number>();
    // A write that lets one act as the rootdn would do for anybody else too, and need not be listed for each.
    const exhausted = new Set<string>();
    for (const move of this.movesFrom(node, tried)) {
      effort.spent += 1 + move.aims.length / AIMS_PER_DECISION;
      const isForRoot = move.aims.some(({ trust }) => trust.kind === 'rootdn');
      if (move.method === 'proxy' && exhausted.has(move.tag) && !isForRoot) continue;
      // Each first move is a way of its own to close. Of the later ones, one for each aim is enough.
      const keyOf = (aim: Aim): string =>
        node.links.length > 0 ? aim.key : `${aim.key} ${move.method} ${move.tag}`;
      let aims = move.aims.filter(
        (aim) => !this.isReached(aim) && (tries.get(keyOf(aim)) ?? 0) < MAX_FRUITLESS_TRIES,
      );
      const isNewAccount =
        move.account !== undefined &&
        this.accounts < MAX_ACCOUNTS &&
        !this.followed.has(move.account) &&
        situation.steps.length + 1 < MAX_STEPS;
      // What one entry could give is quicker told than whether its write is allowed.
      let isChecked = aims.every(({ targets }) => targets.length > 0);
      if (isChecked) aims = aims.filter((aim) => this.isWorthTrying(node, move, aim));
      let hasWorked = false;
      effort.refusedChoice = undefined;
      for (const plan of aims.length > 0 || isNewAccount ? move.plans() : []) {
        if (!situation.mayBegin(plan)) continue;
        if (!isChecked) aims = aims.filter((aim) => this.isWorthTrying(node, move, aim));
        isChecked = true;
        if (aims.length === 0 && !isNewAccount) break;
        const outcome = this.tryPlan(node, tried, move, plan, aims);
        if (!outcome) continue;
        hasWorked = true;
        for (const aim of aims) addCount(tries, keyOf(aim), 1);
        for (const way of outcome.ways) {
          const aim = way.links.at(-1)?.aim;
          if (aim) tries.set(keyOf(aim), Infinity);
          if (move.method === 'proxy' && aim?.trust.kind === 'rootdn') exhausted.add(move.tag);
          yield way;
        }
        if (outcome.isDone) break;
      }
      if (!hasWorked) this.noteRefusedChoice(move);
      yield undefined;
    }
  }

  /** One example for each sort of move is enough. */
  private noteRefusedChoice({ method, tag }: Move): void {
    const { effort, refusedChoices } = this.tools;
    const { refusedChoice } = effort;
    if (refusedChoice) valueAt(refusedChoices, `${method} ${tag}`, () => refusedChoice);
  }

  private isWorthTrying({ situation, baseline }: Node, { subject }: Move, aim: Aim): boolean {
    const holders = subject ? [subject] : aim.leaves ? [] : situation.actors;
    const isMet = (actor: Actor): boolean => !truthsOf(situation, actor, aim).includes(false);
    if (aim.trust.kind !== 'filter' && holders.some(isMet)) return false;
    return baseline.openTo(aim).length > 0 || (!aim.leaves && this.tools.aims.leadsUnseen(aim.trust));
  }

  private tryPlan(
    node: Node,
    tried: ReadonlySet<string>,
    move: Move,
    plan: Plan,
    aims: readonly Aim[],
  ): { ways: FoundWay[]; isDone: boolean } | undefined {
    const outcome = node.situation.after(plan);
    if (!outcome) return undefined;
    const { method, account } = move;
    const isNewLogin = outcome.actor.actingAs === undefined && !node.situation.actors.includes(outcome.actor);
    const situation = outcome.situation.withActors(
      isNewLogin ? this.tools.aims.proxiesOf(outcome.actor) : [],
    );
    const actorFor = (aim?: Aim): Actor =>
      aim?.actingAs === undefined ? outcome.actor : { ...outcome.actor, actingAs: aim.actingAs };
    const { steps } = situation;
    const linkFor = (aim?: Aim): Link => {
      const actor = actorFor(aim);
      const gain = aim && node.baseline.gainIn(situation, actor, aim);
      return { method, aim, actor, gain, steps: steps.slice(node.situation.steps.length) };
    };
    const met = aims.filter(
      (aim) => aim.trust.kind === 'filter' || truthsOf(situation, actorFor(aim), aim).includes(true),
    );
    const links = met.map(linkFor);
    const ways = links.flatMap((link) =>
      link.gain ? { start: this.start, links: [...node.links, link], steps, gain: link.gain } : [],
    );

    const leads = links.flatMap(({ aim, gain }) => {
      if (!aim) return [];
      const { trust, leaves } = aim;
      return (gain ? leaves || trust.isLever : false) ||
        (!leaves && (trust.isHalf || this.tools.aims.leadsUnseen(trust)))
        ? aim
        : [];
    });
    const keys = [...leads.map(({ key }) => key), ...(account === undefined ? [] : [account])];
    if (steps.length < MAX_STEPS && keys.some((key) => !this.followed.has(key))) {
      for (const key of keys) this.followed.add(key);
      if (leads.length === 0) this.accounts++;
      const [gravest] = links
        .filter(({ aim }) => aim && leads.includes(aim))
        .sort((a, b) => (a.gain?.gravity ?? Infinity) - (b.gain?.gravity ?? Infinity));
      this.frontier.push({
        situation,
        baseline: node.baseline.following(situation),
        links: [...node.links, gravest?.gain || method === 'write' ? (gravest ?? linkFor()) : linkFor()],
        won: [
          ...node.won,
          ...met
            .filter(({ leaves, trust }) => !leaves || trust.kind === 'filter')
            .map((aim) => ({ actor: actorFor(aim), aim })),
        ],
        tried,
      });
    }
    return { ways, isDone: met.length > 0 || account !== undefined };
  }
}
