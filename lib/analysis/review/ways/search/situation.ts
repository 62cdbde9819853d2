// The directory after some steps of a way, and all whom the widening identity can then be.
import { memoize, valueAt } from '@/lib/base/memo';
import type { Level } from '@/lib/config/grammars/access/privileges';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { type NormalDn, ROOT_DN, childDn, parentDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, normalValue } from '@/lib/ldap/entry';
import { type Change, type Modification, attributesOfChange } from '@/lib/ldap/ldif/change';
import type { AttributeDescription, AttributeType } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { type Decision, decideAccess } from '@/lib/simulator/access/evaluate';
import type { TargetEntry } from '@/lib/simulator/access/request';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import { tryNormalizeDn } from '@/lib/simulator/identity/map';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { Unknown } from '@/lib/simulator/truth';
import type { Password } from '../trusts/made-up-values';
import type { TrustIndex } from '../trusts/trust-index';
import {
  type Actor,
  type Refusal,
  type Step,
  canBind,
  canLogIn,
  effectiveDn,
  mustChangePassword,
  onDataset,
  requesterFor,
  runChange,
} from './steps';

export const MAX_STEPS = 3;

/** What all searches of one review share. */
export interface Effort {
  /** In access decisions. */
  spent: number;
  /** Why a step or a gain could not be told. */
  readonly undetermined: Set<string>;
  /** Why a step was refused for a value that the search chose. It counts only if no other plan of the move works. */
  refusedChoice?: string;
}

/** Some writes, and who stands to gain by them. */
export interface Plan {
  readonly changes: readonly Change[];
  readonly actor: Actor;
}

/** A write takes about as long as this many access decisions, and one more for each value of its entry. */
const COST_OF_WRITE = 150;

export function passwordChange(dn: string, ...modifications: [Modification['operation'], string][]): Change {
  return {
    kind: 'modify',
    dn,
    modifications: modifications.map(([operation, value]) => ({
      operation,
      attribute: 'userPassword',
      values: [value],
    })),
  };
}

const isSame = (a: Actor, b: Actor): boolean => a.dn === b.dn && a.actingAs === b.actingAs;

interface MadeStep {
  readonly step: Step;
  readonly dataset: Dataset;
}

/** Another connection may fare better. */
const REFUSALS_BY_CONNECTION: ReadonlySet<number> = new Set([
  RESULT.insufficientAccessRights,
  RESULT.confidentialityRequired,
  RESULT.strongerAuthRequired,
]);

/** Whether slapd refused a value for which the search could have chosen another. */
function isAboutChoice({ madeUp }: TrustIndex, change: Change, { result, culprit }: Refusal): boolean {
  if (!culprit || (result !== RESULT.constraintViolation && result !== RESULT.invalidAttributeSyntax))
    return false;
  if (culprit.value !== undefined) return madeUp.has(culprit.value);
  return attributesOfChange(change).some(
    ({ attribute, values }) => attribute === culprit.attribute && values.some((value) => madeUp.has(value)),
  );
}

export class Situation {
  /** Many moves begin with the same change. */
  private readonly made = new Map<string, MadeStep | Refusal | null>();

  /** Those on which an actor can log in. */
  readonly connectionsOf = memoize((actor: Actor): readonly SimulatedConnection[] =>
    this.run(() => {
      const { server, connections } = this.index;
      const open = connections.all.filter((connection) =>
        this.isKnownTrue(canLogIn(server, actor, connection)),
      );
      if (actor.login !== 'given' || actor.dn === ROOT_DN || open.length < 2) return open;
      // It may log in by other means, but its steps are easiest to repeat where a password works.
      const byPassword = open.filter((connection) => canBind(server, actor, connection) === true);
      return [...new Set([...byPassword, ...open])];
    }),
  );

  constructor(
    readonly index: TrustIndex,
    readonly effort: Effort,
    readonly actors: readonly Actor[],
    readonly dataset: Dataset = index.server.dataset,
    readonly steps: readonly Step[] = [],
  ) {}

  /** Those to try in the next step. */
  get passwords(): readonly Password[] {
    return this.index.madeUp.passwordsFor(this.steps.length + 1);
  }

  /** How many entries the steps have added. */
  get added(): number {
    return this.steps.filter(({ change }) => change.kind === 'add').length;
  }

  madeUpValueOf(type: AttributeType, dn: string): string {
    return this.index.madeUp.valueOf(type, dn, this.added);
  }

  run<T>(work: () => T): T {
    return onDataset(this.index.server, this.dataset, work);
  }

  /** As the dataset spells it. */
  nameOf(dn: NormalDn): string {
    return this.dataset.get(dn)?.dn ?? dn;
  }

  decide(
    actor: Actor,
    connection: SimulatedConnection,
    entry: TargetEntry,
    attribute: AttributeDescription,
    value?: Value,
  ): Decision {
    const { server } = this.index;
    const request = { requester: requesterFor(actor, connection), entry, attribute, value };
    this.effort.spent++;
    return this.run(() => decideAccess(server.accessDatabaseOf(entry.normalDn), request));
  }

  /** Whether the rules may let any actor add or delete. Only the write itself tells whether it works. */
  mayWrite(entry: Entry | undefined, attribute: AttributeDescription, level: Level = 'add'): boolean {
    return this.actors.some((actor) => this.passes(actor, entry, attribute, level));
  }

  /** Whether the rules may let some actor begin the plan. */
  mayBegin({ changes: [first] }: Plan): boolean {
    return !!first && this.actors.some((actor) => this.mayMake(actor, first));
  }

  /** The situation once the plan is carried out, with its actor as it is then known. Undefined if slapd refuses. */
  after({ changes, actor }: Plan): { situation: Situation; actor: Actor } | undefined {
    if (this.steps.length + changes.length > MAX_STEPS) return undefined;
    let outcome: ReturnType<Situation['after']> = { situation: this, actor };
    for (const change of changes) outcome &&= outcome.situation.afterChange(change, outcome.actor);
    const usable = outcome?.situation.withActor(outcome.actor);
    return usable?.situation.canLogIn(usable.actor) ? usable : undefined;
  }

  /** Adds an actor. One whose password was reset first has to choose its own. */
  withActor(actor: Actor): ReturnType<Situation['after']> {
    const { index, effort, dataset, steps } = this;
    const others = this.actors.filter((each) => !isSame(each, actor));
    const joined = new Situation(
      index,
      effort,
      this.actors.includes(actor) ? this.actors : [...others, actor],
      dataset,
      steps,
    );
    if (actor.actingAs !== undefined || !this.run(() => mustChangePassword(index.server, actor)))
      return { situation: joined, actor };
    const name = this.nameOf(actor.dn);
    for (const { secret, value } of steps.length < MAX_STEPS ? this.passwords : []) {
      const renewed: Actor = { dn: actor.dn, login: 'set', secret };
      const safely = actor.secret && passwordChange(name, ['delete', actor.secret], ['add', value]);
      for (const change of [passwordChange(name, ['replace', value]), safely]) {
        const made = change && joined.stepBy([actor], change);
        if (made)
          return {
            situation: new Situation(index, effort, [...others, renewed], made.dataset, [
              ...steps,
              made.step,
            ]),
            actor: renewed,
          };
      }
    }
    return undefined;
  }

  withActors(actors: readonly Actor[]): Situation {
    const added = actors.filter((actor) => !this.actors.some((each) => isSame(each, actor)));
    return new Situation(this.index, this.effort, [...this.actors, ...added], this.dataset, this.steps);
  }

  private canLogIn(actor: Actor): boolean {
    const { server, connections } = this.index;
    return this.run(() => connections.all.some((each) => this.isKnownTrue(canLogIn(server, actor, each))));
  }

  private isKnownTrue(truth: boolean | Unknown): boolean {
    if (truth instanceof Unknown) this.effort.undetermined.add(truth.reason);
    return truth === true;
  }

  private passes(
    actor: Actor,
    entry: Entry | undefined,
    attribute: AttributeDescription,
    level: Level,
    value?: Value,
  ): boolean {
    if (!entry) return false;
    const connections = this.run(() => this.index.connections.on(entry, attribute));
    return connections.some(
      (connection) => this.decide(actor, connection, entry, attribute, value).allows(level) !== false,
    );
  }

  private mayMake(actor: Actor, change: Change): boolean {
    const { server } = this.index;
    const { schema } = server;
    const dn =
      this.dataset.get(change.dn as NormalDn)?.normalDn ?? tryNormalizeDn(server, change.dn) ?? ROOT_DN;
    const entry = this.dataset.get(dn);
    if (change.kind !== 'modify') {
      const [parent, level] = [
        this.dataset.get(parentDn(dn)),
        change.kind === 'add' ? 'add' : 'delete',
      ] as const;
      return (
        this.passes(actor, parent, schema.builtIn('children'), level) &&
        (change.kind === 'add' || this.passes(actor, entry, schema.builtIn('entry'), level))
      );
    }
    return change.modifications.every(({ attribute: name, operation, values: [value] }) => {
      const attribute = schema.describe(name);
      if (!attribute) return false;
      const normal = value === undefined ? undefined : normalValue(attribute, value, schema);
      return this.passes(actor, entry, attribute, operation === 'delete' ? 'delete' : 'add', normal);
    });
  }

  private stepBy(actors: readonly Actor[], change: Change): MadeStep | undefined {
    for (const actor of actors) {
      if (!this.mayMake(actor, change)) continue;
      const key = `${this.actors.indexOf(actor)} ${JSON.stringify(change)}`;
      const made = valueAt(this.made, key, () => this.make(actor, change));
      if (made && 'step' in made) return made;
      if (made && isAboutChoice(this.index, change, made))
        this.effort.refusedChoice ??= `${this.nameOf(effectiveDn(actor)) || 'Anonymous'} may be able to get more by writing ${change.dn}, with another value than the review tried. ${made.reason}`;
    }
    return undefined;
  }

  private make(actor: Actor, change: Change): MadeStep | Refusal | null {
    const { server } = this.index;
    const written = this.dataset.get(tryNormalizeDn(server, change.dn) ?? ROOT_DN);
    const cost =
      COST_OF_WRITE + (written?.attributes.reduce((sum, { values }) => sum + values.length, 0) ?? 0);
    for (const connection of this.connectionsOf(actor)) {
      this.effort.spent += cost;
      const made = this.run(() => runChange(server, { actor, connection, change }));
      if (made instanceof Unknown) this.effort.undetermined.add(made.reason);
      else if ('checks' in made)
        return { step: { actor, connection, change, checks: made.checks }, dataset: made.dataset };
      else if (!REFUSALS_BY_CONNECTION.has(made.result)) return made;
    }
    return null;
  }

  private afterChange(change: Change, actor: Actor): ReturnType<Situation['after']> {
    const made = this.stepBy(this.actors, change);
    if (!made) return undefined;
    const { index, effort } = this;
    const normal = (text: string): NormalDn => tryNormalizeDn(index.server, text) ?? ROOT_DN;
    const dn = normal(change.dn);
    const moved =
      change.kind === 'modrdn'
        ? childDn(
            normal(change.newRdn),
            change.newSuperior === undefined ? parentDn(dn) : normal(change.newSuperior),
          )
        : dn;
    const follow = memoize((each: Actor): Actor => {
      if (moved === dn) return each;
      if (each.actingAs === dn) return { ...each, actingAs: moved };
      return each.dn === dn
        ? { ...each, dn: moved, login: each.login === 'given' ? 'kept' : each.login }
        : each;
    });
    const actors = this.actors.filter((each) => change.kind !== 'delete' || each.dn !== dn).map(follow);
    return {
      situation: new Situation(index, effort, actors, made.dataset, [...this.steps, made.step]),
      actor: follow(actor),
    };
  }
}
