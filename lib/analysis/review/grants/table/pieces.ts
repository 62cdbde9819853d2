// Gives each result of a layer to the row that it is due to.
import { memoize, valueAt } from '@/lib/base/memo';
import type { Span } from '@/lib/config/syntax/types';
import type { KnownCondition } from '../../../partition/known-conditions';
import { ANONYMOUS } from '../../../partition/population';
import { type IdentityClass, sizeOf } from '../../../partition/tile';
import { type Outcome, type Result, type Step, includes, outcomeOf } from '../survey/decider';
import type { Patch } from '../survey/patch';
import type { Layer } from '../survey/survey';
import { describeRelations } from '../words/relation-words';
import { type Audience, type Chunk, ClassAudiences, WHOLE_ROW, audienceOfSets } from './audience';
import { ANONYMOUS_ROW, type Row, type Rows, USERS_ROW } from './rows';

export interface Decided {
  readonly patch: Patch;
  readonly result: Result;
}

/** What one row has in one layer. */
export interface Piece {
  readonly layer: Omit<Layer, 'results'>;
  readonly row: Row;
  readonly outcome: Outcome;
  readonly audience: Audience;
  readonly patches: readonly Patch[];
  /** The clauses that decide. */
  readonly spans: readonly Span[];
  /** False if it only repeats what the identities would have without it. */
  readonly matters: boolean;
  /** Those of the audience's `others` that have less. */
  readonly short: readonly Chunk[];
  readonly relations?: readonly KnownCondition[];
  readonly yieldsTo?: readonly Row[];
  /** In words, the relations of those rows that give less. */
  readonly yieldsLess?: readonly string[];
  /** For a right by acting as another. `whom` completes "by acting as". */
  readonly acting?: { readonly actor: number; readonly target: number; readonly whom: string };
}

export const NOTHING = outcomeOf(0);

export function relationsOf({ steps }: Result): KnownCondition[] {
  return steps.length === 0 ? [] : [...new Set(steps.flatMap(({ relations }) => relations))];
}

/** A piece keeps no results, of which there may be a million. */
export function evidenceOf(decided: readonly Decided[]): Pick<Piece, 'patches' | 'spans'> {
  const spans = new Set<Span>();
  for (const { result } of decided) for (const span of result.spans) spans.add(span);
  return { patches: decided.map(({ patch }) => patch), spans: [...spans] };
}

/** Whether slapd comes upon `a` first, where two paths through the clauses part. */
function comesFirst(a: readonly Step[], b: readonly Step[]): boolean {
  const at = a.findIndex(({ rank }, index) => rank !== b[index]?.rank);
  return at >= 0 && (a[at]?.rank ?? Infinity) < (b[at]?.rank ?? Infinity);
}

interface Share {
  readonly row: Row;
  readonly outcome: Outcome;
  readonly decided: Decided[];
}

interface RelationShare extends Share {
  readonly relations: readonly KnownCondition[];
}

export class PieceMaker {
  private readonly classAudiences = new ClassAudiences();
  private readonly relationAudiences = new Map<string, Audience>();

  constructor(private readonly rows: Rows) {}

  /** `all` are the results for the identities that the table is about. */
  piecesOf(layer: Piece['layer'], all: readonly Decided[]): Piece[] {
    const byClass = new Map<IdentityClass, Decided>();
    const related = new Map<string, RelationShare>();
    for (const each of all) {
      const relations = relationsOf(each.result);
      if (relations.length === 0) {
        valueAt(byClass, each.patch.identityClass, () => each);
        continue;
      }
      const { outcome } = each.result;
      const row = this.rows.ofRelations(relations, each.patch.relations);
      const key = `${row.id} ${outcome.id} ${relations
        .map(({ label }) => label)
        .sort()
        .join()}`;
      valueAt(related, key, () => ({ row, outcome, relations, decided: [] })).decided.push(each);
    }
    const usual = this.usualOutcome(byClass.values());
    return [
      ...this.ofClasses(layer, byClass, usual),
      ...this.ofRelations(layer, [...related.values()], all, byClass, usual),
    ];
  }

  /** What most of those have whom no clause singles out. */
  private usualOutcome(all: Iterable<Decided>): Outcome {
    const counts = new Map<Outcome, number>();
    for (const { patch, result } of all)
      if (patch.identity !== ANONYMOUS && result.steps.length === 0 && result.decision.decidedBy !== 'rootdn')
        counts.set(result.outcome, (counts.get(result.outcome) ?? 0) + sizeOf(patch.identityClass));
    return [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || a.possible - b.possible)[0]?.[0] ?? NOTHING;
  }

  private rowOf({ patch, result }: Decided, usual: Outcome): Row {
    const { rows } = this;
    if (patch.identity === ANONYMOUS || result.decision.decidedBy === 'rootdn')
      return rows.ofIdentity(patch.identity);
    return (
      rows.ofSteps(result.steps, result.outcome.possible) ??
      (result.outcome === usual ? USERS_ROW : rows.exceptions)
    );
  }

  private ofClasses(
    layer: Piece['layer'],
    byClass: ReadonlyMap<IdentityClass, Decided>,
    usual: Outcome,
  ): Piece[] {
    const { classes } = layer.part.region;
    const shares = new Map<string, Share>();
    for (const each of byClass.values()) {
      const [row, { outcome }] = [this.rowOf(each, usual), each.result];
      valueAt(shares, `${row.id} ${outcome.id}`, () => ({ row, outcome, decided: [] })).decided.push(each);
    }
    // Whoever has more by a row of their own has this right too.
    const isSpared = (own: Outcome, outcome: Outcome): boolean =>
      own === outcome || (own !== usual && includes(own, outcome));
    const rivalsOf = memoize((outcome: Outcome) =>
      this.classAudiences.setOf(
        [...byClass].flatMap(([each, { result }]) => (isSpared(result.outcome, outcome) ? [] : each)),
      ),
    );
    return [...shares.values()].map(({ row, outcome, decided }) => {
      const own = decided.map(({ patch }) => patch.identityClass);
      const audience = row.members ? this.classAudiences.of(row, classes, own, rivalsOf(outcome)) : WHOLE_ROW;
      const short = audience.others.filter(
        ({ identities: [first = ANONYMOUS] }) =>
          !includes(byClass.get(classes.of(first))?.result.outcome ?? outcome, outcome),
      );
      const matters = outcome !== (row === ANONYMOUS_ROW || row === USERS_ROW ? NOTHING : usual);
      return { layer, row, outcome, audience, matters, short, ...evidenceOf(decided) };
    });
  }

  private ofRelations(
    layer: Piece['layer'],
    shares: readonly RelationShare[],
    all: readonly Decided[],
    byClass: ReadonlyMap<IdentityClass, Decided>,
    usual: Outcome,
  ): Piece[] {
    if (shares.length === 0) return [];
    const shareOf = new Map(shares.flatMap((share) => share.decided.map((each) => [each, share] as const)));
    const withRelations = all.filter(({ patch }) => patch.relations.size > 0);
    const isUniform =
      [...byClass.values()].every(({ result }) => result.outcome === usual) && usual === NOTHING;
    const yieldedTo = new Set<RelationShare>();
    const found = shares.map((share) => {
      const { relations, decided, outcome } = share;
      const truths = decided[0]?.patch.relations;
      const last = decided.map(({ result }) => result.steps).reduce((a, b) => (comesFirst(a, b) ? b : a));
      const yieldsTo = new Set<Row>();
      const yieldsLess = new Set<string>();
      // The pairs that meet the row's conditions and get something else.
      const others = withRelations.filter((each) => {
        const rival = shareOf.get(each);
        if (rival === share || relations.some((one) => each.patch.relations.get(one) !== truths?.get(one)))
          return false;
        const asksMore = rival?.relations.some((one) => !relations.includes(one));
        if (!rival && each.result.outcome === outcome) return false;
        if (!rival || !asksMore || !comesFirst(each.result.steps, last)) return true;
        if (rival.row !== share.row) yieldsTo.add(rival.row);
        yieldedTo.add(rival);
        if (!includes(rival.outcome, outcome)) yieldsLess.add(describeRelations(rival.relations));
        return false;
      });
      const key = [decided, others].map((list) => list.map(({ patch }) => patch.id).join()).join(' ');
      const chunksOf = (list: readonly Decided[]): Patch[] => list.map(({ patch }) => patch);
      const audience = valueAt(this.relationAudiences, key, () =>
        audienceOfSets(
          decided.map(({ patch }) => patch.identities),
          chunksOf(others),
        ),
      );
      const short = chunksOf(others.filter(({ result }) => !includes(result.outcome, outcome)));
      const differs = decided.some(({ patch }) => {
        const otherwise = byClass.get(patch.identityClass)?.result.outcome;
        return otherwise ? otherwise !== outcome : !isUniform || outcome !== NOTHING;
      });
      return {
        share,
        piece: {
          row: share.row,
          outcome,
          relations,
          ...evidenceOf(decided),
          layer,
          audience,
          short,
          yieldsTo: [...yieldsTo],
          yieldsLess: [...yieldsLess],
        },
        differs,
      };
    });
    return found.map(({ share, piece, differs }) => ({ ...piece, matters: differs || yieldedTo.has(share) }));
  }
}
