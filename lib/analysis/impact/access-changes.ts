import { LEVELS, type Level } from '@/lib/config/grammars/access/privileges';
import type { Span } from '@/lib/config/syntax/types';
import { type Decision, decide } from '@/lib/simulator/access/evaluate';
import { requesterOf } from '@/lib/simulator/access/request';
import type { Connection } from '@/lib/simulator/connection';
import { valueAt } from '@/lib/base/memo';
import { type PartitionOptions, partition } from '../partition/partition';
import { type Tile, firstPair } from '../partition/tile';
import { type Both, type Comparison, both } from './comparison';
import { OWN_DN, type Subject } from './subjects';

/** `write` is `add` and `delete` together. */
const SINGLE_LEVELS = LEVELS.filter((level) => level !== 'write');

export interface AccessChange {
  readonly subject: Subject;
  /** Positions in the list of connections. */
  readonly connections: number[];
  readonly gained: readonly Level[];
  readonly lost: readonly Level[];
  /** Why further levels may have changed. */
  readonly undetermined: string | undefined;
  /** The lines that decide. */
  readonly spans: Both<Span>;
  /** Equal for changes with the same levels and reason. */
  readonly effect: string;
}

export interface ChangedTile {
  readonly tile: Tile;
  readonly changes: readonly AccessChange[];
}

function difference({
  before,
  after,
}: Both<Decision>): Pick<AccessChange, 'gained' | 'lost' | 'undetermined' | 'effect'> | undefined {
  if (before.settled === after.settled) return undefined;
  const where = (was: boolean): Level[] =>
    SINGLE_LEVELS.filter((level) => before.allows(level) === was && after.allows(level) === !was);
  const [gained, lost] = [where(false), where(true)];
  const isOpen = SINGLE_LEVELS.some((level) => typeof before.allows(level) !== typeof after.allows(level));
  const undetermined = isOpen ? (after.unknown ?? before.unknown)?.reason : undefined;
  return gained.length + lost.length > 0 || isOpen
    ? { gained, lost, undetermined, effect: `+${gained.join()} -${lost.join()} ${isOpen}` }
    : undefined;
}

/** Finds every change of access with the real evaluator, on one pair for each kind of tile. */
export class AccessComparer {
  /** Set if some access is unknown on both sides alike, so that a change in it would go unseen. */
  blindSpot: string | undefined;
  private readonly known = new Map<string, readonly AccessChange[]>();

  constructor(
    private readonly comparison: Comparison,
    private readonly subjects: readonly Subject[],
    private readonly connections: readonly Connection[],
  ) {}

  /** Numbers in between say which share of the work is done. */
  *changedTiles(options: Partial<PartitionOptions> = {}): Generator<ChangedTile | number> {
    const { before, after } = this.comparison.populations;
    const attributes = this.subjects.flatMap(({ names }) => names.slice(0, 1));
    for (const tile of partition([before, after], {
      ...options,
      attributes,
      connections: this.connections,
    })) {
      if (typeof tile === 'number') {
        yield tile;
        continue;
      }
      const changes = valueAt(this.known, tile.signature, () => this.changesAt(...firstPair(tile)));
      if (changes.length > 0) yield { tile, changes };
    }
  }

  private decide(
    identity: number,
    position: number,
    { attribute, value }: Subject,
    connection: Connection,
  ): Both<Decision> {
    return both((side) => {
      const population = this.comparison.populations[side];
      const [dn, entry] = [population.dnOf(identity), population.entryAt(position)];
      const request = {
        requester: requesterOf(dn, connection),
        entry,
        attribute: attribute[side],
        value: value === OWN_DN ? dn : value,
      };
      return decide(population.server.deciderOf(entry.normalDn), request);
    });
  }

  private changesAt(identity: number, position: number): AccessChange[] {
    return this.subjects.flatMap((subject) => {
      const changes = new Map<string, AccessChange>();
      this.connections.forEach((connection, index) => {
        const decisions = this.decide(identity, position, subject, connection);
        if (decisions.before.granted !== decisions.before.possible)
          this.blindSpot ??= decisions.after.unknown?.reason;
        const found = difference(decisions);
        if (!found) return;
        // A value is worth a word only where it fares differently from the attribute as a whole.
        const whole =
          subject.value !== undefined &&
          difference(this.decide(identity, position, { ...subject, value: undefined }, connection));
        if (whole && whole.effect === found.effect) return;
        const spans = both((side) => decisions[side].span);
        valueAt(changes, found.effect, () => ({
          ...found,
          subject,
          spans,
          connections: [],
        })).connections.push(index);
      });
      return [...changes.values()];
    });
  }
}
