// What identities get in a layer by acting as others, beyond what they have themselves.
import { memoize, valueAt } from '@/lib/base/memo';
import { listed } from '@/lib/base/sentence';
import type { IdentityClass } from '../../../partition/tile';
import { type Actor, Reach } from '../survey/actors';
import { type Outcome, includes } from '../survey/decider';
import type { Patch } from '../survey/patch';
import { describeRelations } from '../words/relation-words';
import { type Audience, audienceOfSets } from './audience';
import { type Decided, NOTHING, type Piece, evidenceOf, relationsOf } from './pieces';
import type { Row, Rows } from './rows';

/** More actors than this share one row. */
const MAX_ROWS = 8;

const ANOTHER = 'another';

/** Says which of the targets has a right, where that depends on the entry. */
function describeTarget({ patch, result }: Decided, ofTargets: readonly Decided[]): string {
  const relations = relationsOf(result);
  if (relations.length > 0) return describeRelations(relations);
  const less = ofTargets
    .filter(
      (each) =>
        each.patch.identityClass === patch.identityClass && !includes(each.result.outcome, result.outcome),
    )
    .map((each) => describeRelations(relationsOf(each.result)));
  return less.length > 0 ? `one who is not ${listed([...new Set(less)], 'or')}` : ANOTHER;
}

export class ActingPieces {
  private readonly reaches = new Map<Actor, Reach>();
  private readonly audiences = new Map<string, Audience>();
  private readonly shared: Row | undefined;

  constructor(
    private readonly rows: Rows,
    actors: readonly Actor[],
  ) {
    const members = new Set(actors.map(({ identity }) => identity));
    if (members.size > MAX_ROWS)
      this.shared = {
        id: 'acting-as',
        kind: 'exception',
        label: 'Those who may act as others',
        members,
        isMixed: true,
      };
  }

  /** `all` must have the results for the actors' targets. Where it has the actors' own too, it leaves out what they have anyway. */
  piecesOf(
    layer: Piece['layer'],
    all: readonly Decided[],
    actors: readonly Actor[],
    hasOwn: boolean,
  ): Piece[] {
    if (actors.length === 0) return [];
    const byPatch = new Map<Patch, Decided>(all.map((each) => [each.patch, each]));
    const byClass = new Map<IdentityClass, Outcome[]>();
    for (const { patch, result } of hasOwn ? all : [])
      valueAt(byClass, patch.identityClass, () => []).push(result.outcome);
    const found = new Map<
      string,
      { piece: Omit<Piece, 'audience' | 'patches' | 'spans'>; identities: number[]; decided: Decided[] }
    >();
    for (const actor of actors) {
      const connections = layer.connections.filter((index) => actor.connections.includes(index));
      if (connections.length === 0) continue;
      const own = byClass.get(layer.part.region.classes.of(actor.identity)) ?? [NOTHING];
      const targets = valueAt(this.reaches, actor, () => new Reach(actor)).in(layer.part);
      const ofTargets = [...targets.keys()].flatMap((patch) => byPatch.get(patch) ?? []);
      const reached = ofTargets.filter(({ result }) => !own.every((each) => includes(each, result.outcome)));
      const whomOf = memoize((each: Decided) => describeTarget(each, ofTargets));
      const everywhere = new Set(
        reached.filter((each) => whomOf(each) === ANOTHER).map(({ result }) => result.outcome),
      );
      for (const each of reached) {
        const [{ outcome }, relations] = [each.result, relationsOf(each.result)];
        if (
          [...everywhere].some(
            (other) => includes(other, outcome) && (other !== outcome || whomOf(each) !== ANOTHER),
          )
        )
          continue;
        const row = this.shared ?? this.rows.ofIdentity(actor.identity);
        const key = `${row.id} ${outcome.id} ${connections.join()} ${whomOf(each)}`;
        const acting = {
          actor: actor.identity,
          target: targets.get(each.patch) ?? each.patch.identity,
          whom: whomOf(each),
        };
        const piece = {
          layer: { ...layer, connections },
          row,
          outcome,
          matters: true,
          short: [],
          relations,
          acting,
        };
        const { identities, decided } = valueAt(found, key, () => ({ piece, identities: [], decided: [] }));
        if (identities.at(-1) !== actor.identity) identities.push(actor.identity);
        decided.push(each);
      }
    }
    return [...found.values()].map(({ piece, identities, decided }) => ({
      ...piece,
      ...evidenceOf([...new Set(decided)]),
      audience: this.audienceOf(piece.row, identities),
    }));
  }

  private audienceOf({ id, members = new Set() }: Row, identities: readonly number[]): Audience {
    return valueAt(this.audiences, `${id} ${identities.join()}`, () => {
      const own = new Set(identities);
      return audienceOfSets(
        [own],
        [{ identities: [...members].filter((each) => !own.has(each)) }].filter(
          ({ identities }) => identities.length > 0,
        ),
      );
    });
  }
}
