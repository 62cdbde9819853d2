// Surveys the directory and sorts what it finds into cells: by branch, kind of attribute and row.
import { valueAt } from '@/lib/base/memo';
import { scaled } from '@/lib/base/steps';
import { ALL_PRIVILEGES } from '@/lib/config/grammars/access/privileges';
import { KnownConditions } from '../../../partition/known-conditions';
import { ANONYMOUS } from '../../../partition/population';
import type { Identities } from '../../identities';
import { actorsOf, planFor } from '../survey/actors';
import type { AttributeKind } from '../survey/attribute-kinds';
import type { Part, Patch } from '../survey/patch';
import { type Layer, type SurveyOptions, survey } from '../survey/survey';
import { ActingPieces } from './acting-pieces';
import { type Decided, type Piece, PieceMaker } from './pieces';
import { type Row, Rows } from './rows';

/** All rows' pieces for one kind of attribute in one branch. */
export interface Cells {
  readonly parts: Set<Part>;
  /** For each patch with relations, the privileges that it has for every value and over every connection. */
  readonly atLeast: Map<Patch, number>;
  readonly byRow: Map<Row, Piece[]>;
}

export interface SurveyedCells {
  readonly cellsAt: (branch: number, kind: AttributeKind) => Cells;
  readonly notes: readonly string[];
}

function split({ results, ...layer }: Layer): [Piece['layer'], Decided[]] {
  return [
    layer,
    layer.part.patches.flatMap((patch, at) => (results[at] ? { patch, result: results[at] } : [])),
  ];
}

/** `chosen` are the identities that the table is about. */
export function* surveyCells(
  identities: Identities,
  chosen: readonly number[],
  options: Omit<SurveyOptions, 'known' | 'identities'>,
): Generator<number, SurveyedCells> {
  const known = KnownConditions.for(identities.population);
  const isChosen = new Set(chosen);
  const rows = new Rows(identities, known, new Set(chosen.filter((identity) => identity !== ANONYMOUS)));
  const actors = actorsOf(identities, options.connections, isChosen);
  const { plain, apart, notes } = planFor(identities, actors, options.entries.length);
  const [own, acting] = [new PieceMaker(rows), new ActingPieces(rows, actors)];
  const branches = new Map<number, Map<AttributeKind, Cells>>();
  const cellsAt = (branch: number, kind: AttributeKind): Cells =>
    valueAt(
      valueAt(branches, branch, () => new Map<AttributeKind, Cells>()),
      kind,
      () => ({ parts: new Set(), atLeast: new Map(), byRow: new Map() }),
    );
  const keep = (pieces: readonly Piece[]): void => {
    for (const piece of pieces)
      valueAt(cellsAt(piece.layer.part.area, piece.layer.kind).byRow, piece.row, () => []).push(piece);
  };

  const asked = new Set(chosen);
  for (const { targets } of plain) for (const target of targets) asked.add(target);
  const share = 1 / (apart.length + 1);
  const main = survey({ ...options, known, identities: [...asked], marked: [chosen] }, (found) => {
    const [layer, all] = split(found);
    const { parts, atLeast } = cellsAt(layer.part.area, layer.kind);
    parts.add(layer.part);
    for (const { patch, result } of all)
      if (patch.relations.size > 0)
        atLeast.set(patch, (atLeast.get(patch) ?? ALL_PRIVILEGES) & result.outcome.granted);
    keep(
      own.piecesOf(
        layer,
        asked.size > chosen.length ? all.filter(({ patch }) => isChosen.has(patch.identity)) : all,
      ),
    );
    keep(acting.piecesOf(layer, all, plain, true));
  });
  yield* scaled(main, 0, share);
  for (const [done, { actor, options: asActor }] of apart.entries()) {
    const steps = survey({ ...options, ...asActor }, (found) =>
      keep(acting.piecesOf(...split(found), [actor], false)),
    );
    yield* scaled(steps, (done + 1) * share, (done + 2) * share);
  }
  return { cellsAt, notes };
}
