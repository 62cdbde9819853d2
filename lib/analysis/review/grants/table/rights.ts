// Merges the pieces of one cell into a few rights, each for some identities, entries, connections and values.
import { valueAt } from '@/lib/base/memo';
import type { ValueKind } from '../survey/attribute-kinds';
import { type Outcome, includes } from '../survey/decider';
import type { Part } from '../survey/patch';
import { AgreeingAudiences, type Audience } from './audience';
import { NOTHING, type Piece } from './pieces';

export interface Right {
  /** Those with exactly its outcome. They agree in their row and in whom they are for. */
  readonly pieces: readonly [Piece, ...Piece[]];
  readonly audiences: readonly Audience[];
  readonly parts: readonly Part[];
  readonly connections: readonly number[];
  readonly values: readonly ValueKind[];
}

interface Cluster {
  readonly audiences: AgreeingAudiences;
  readonly pieces: Piece[];
}

/** Pieces that can be said of the same identities. */
function clustersOf(pieces: readonly Piece[]): Cluster[] {
  const byKind = new Map<string, Cluster[]>();
  for (const piece of pieces) {
    const { audience, yieldsTo = [], acting } = piece;
    const key = acting ? `acting ${acting.whom}` : yieldsTo.map(({ id }) => id).join();
    const clusters = valueAt(byKind, key, () => []);
    if (
      !clusters.some(({ audiences }) => audiences.all.has(audience)) &&
      !clusters.some(({ audiences }) => audiences.take(audience))
    ) {
      clusters.push({ audiences: new AgreeingAudiences(), pieces: [] });
      clusters.at(-1)?.audiences.take(audience);
    }
    clusters.find(({ audiences }) => audiences.all.has(audience))?.pieces.push(piece);
  }
  return [...byKind.values()].flat();
}

/** A right also holds where the same identities have more, which saves "read" from saying "except where it is write". */
function rightsWith(outcome: Outcome, { pieces, audiences }: Cluster): Right[] {
  const isWidened = outcome !== NOTHING && outcome.granted === outcome.possible;
  const byPart = new Map<Part, Map<ValueKind, Piece[]>>();
  for (const piece of pieces) {
    if (piece.outcome !== outcome && !(isWidened && includes(piece.outcome, outcome))) continue;
    const { part, value } = piece.layer;
    valueAt(
      valueAt(byPart, part, () => new Map<ValueKind, Piece[]>()),
      value,
      () => [],
    ).push(piece);
  }
  const rights = new Map<
    string,
    { pieces: Piece[]; parts: Part[]; connections: number[]; values: ValueKind[] }
  >();
  for (const [part, byValue] of byPart) {
    const byConnections = new Map<string, { connections: number[]; values: ValueKind[]; pieces: Piece[] }>();
    for (const [value, own] of byValue) {
      const connections = [...new Set(own.flatMap(({ layer }) => layer.connections))].sort((a, b) => a - b);
      const alike = valueAt(byConnections, connections.join(), () => ({
        connections,
        values: [],
        pieces: [],
      }));
      alike.values.push(value);
      alike.pieces.push(...own.filter((piece) => piece.outcome === outcome));
    }
    for (const [key, alike] of byConnections) {
      const right = valueAt(rights, `${key} ${alike.values.map(({ id }) => id).join()}`, () => ({
        ...alike,
        pieces: [],
        parts: [],
      }));
      right.parts.push(part);
      right.pieces.push(...alike.pieces);
    }
  }
  return [...rights.values()].flatMap(({ pieces: [first, ...others], ...right }) =>
    first ? { ...right, pieces: [first, ...others] as const, audiences: [...audiences.all] } : [],
  );
}

/** There are none if the row has nothing there that it would not have anyway. */
export function rightsOf(pieces: readonly Piece[]): Right[] {
  const hasOwn = pieces.some(({ matters, acting }) => matters && !acting);
  const kept = pieces.filter(({ matters, outcome }) => matters || (hasOwn && outcome !== NOTHING));
  return clustersOf(kept).flatMap((cluster) =>
    [...new Set(cluster.pieces.map(({ outcome }) => outcome))]
      .sort((a, b) => b.possible - a.possible)
      .flatMap((outcome) => rightsWith(outcome, cluster)),
  );
}
