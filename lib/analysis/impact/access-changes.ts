import { valueAt } from '@/lib/base/memo';
import { LEVELS, type Level, WRITE_PRIVILEGES } from '@/lib/config/grammars/access/privileges';
import type { Span } from '@/lib/config/syntax/types';
import { ROOT_DN, type NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { Decision, decideAccess, isExemptFromWriteChecks } from '@/lib/simulator/access/evaluate';
import { privilegeStateOf } from '@/lib/simulator/access/privilege-state';
import { type TargetEntry, requesterOf } from '@/lib/simulator/access/request';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { type PartitionOptions, partition } from '../partition/partition';
import type { Population } from '../partition/population';
import { type Tile, firstPair } from '../partition/tile';
import { OWN_DN, type AttributeCase } from './attribute-cases';
import { type BeforeAndAfter, type Comparison, onBothSides } from './comparison';

/** `write` is `add` and `delete` together. */
const SINGLE_LEVELS = LEVELS.filter((level) => level !== 'write');

export interface AccessChange {
  readonly attributeCase: AttributeCase;
  /** Positions in the list of connections. */
  readonly connections: number[];
  readonly gained: readonly Level[];
  readonly lost: readonly Level[];
  /** Set if more levels may have changed but are undetermined, with the reason. */
  readonly undetermined: string | undefined;
  /** The lines that decide. */
  readonly spans: BeforeAndAfter<Span>;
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
}: BeforeAndAfter<Decision>): Pick<AccessChange, 'gained' | 'lost' | 'undetermined' | 'effect'> | undefined {
  if (before.privileges === after.privileges) return undefined;
  const where = (was: boolean): Level[] =>
    SINGLE_LEVELS.filter((level) => before.allows(level) === was && after.allows(level) === !was);
  const [gained, lost] = [where(false), where(true)];
  const isUndetermined = SINGLE_LEVELS.some(
    (level) => typeof before.allows(level) !== typeof after.allows(level),
  );
  const undetermined = isUndetermined ? (after.unknown ?? before.unknown)?.reason : undefined;
  return gained.length + lost.length > 0 || isUndetermined
    ? { gained, lost, undetermined, effect: `+${gained.join()} -${lost.join()} ${isUndetermined}` }
    : undefined;
}

export function isServed(server: SimulatedServer, dn: NormalDn): boolean {
  return dn === ROOT_DN || dn === server.schemaDn || !!server.databaseOf(dn);
}

/** Nobody reaches an entry whose database is gone, hidden or disabled. */
function unreachable({ firstLine }: SimulatedServer, attribute: AttributeDescription): Decision {
  const decision = new Decision(firstLine, false);
  decision.end(
    'default',
    firstLine,
    privilegeStateOf(isExemptFromWriteChecks(attribute) ? WRITE_PRIVILEGES : 0),
  );
  return decision;
}

/** Finds every change of access by evaluating one pair of identity and entry for each tile signature. */
export class AccessComparer {
  /** Set if some access is unknown on both sides alike, so that a change in it would go unseen. */
  undeterminedOnBothSides: string | undefined;
  private readonly known = new Map<string, readonly AccessChange[]>();

  constructor(
    private readonly comparison: Comparison,
    private readonly attributeCases: readonly AttributeCase[],
    private readonly connections: readonly SimulatedConnection[],
  ) {}

  /** The numbers that it also yields are its progress, from 0 to 1. */
  *changedTiles(options: Partial<PartitionOptions> = {}): Generator<ChangedTile | number> {
    const { before, after } = this.comparison.populations;
    const attributes = this.attributeCases.flatMap(({ names }) => names.slice(0, 1));
    for (const tile of partition([before, after], {
      ...options,
      attributes,
      connections: this.connections,
    })) {
      if (typeof tile === 'number') {
        yield tile;
        continue;
      }
      const changes = valueAt(this.known, tile.signature, () => {
        const [identity, position] = firstPair(tile);
        const entryOn = (population: Population): TargetEntry =>
          options.entryAt?.(position, population) ?? population.entryAt(position);
        return this.changesAt(identity, { before: entryOn(before), after: entryOn(after) });
      });
      if (changes.length > 0) yield { tile, changes };
    }
  }

  private decide(
    identity: number,
    entries: BeforeAndAfter<TargetEntry>,
    { attribute, value }: AttributeCase,
    connection: SimulatedConnection,
  ): BeforeAndAfter<Decision> {
    return onBothSides((side) => {
      const population = this.comparison.populations[side];
      const [dn, entry] = [population.dnOf(identity), entries[side]];
      if (!isServed(population.server, entry.normalDn))
        return unreachable(population.server, attribute[side]);
      const request = {
        requester: requesterOf(dn, connection),
        entry,
        attribute: attribute[side],
        value: value === OWN_DN ? dn : value,
      };
      return decideAccess(population.server.accessDatabaseOf(entry.normalDn), request);
    });
  }

  private changesAt(identity: number, entries: BeforeAndAfter<TargetEntry>): AccessChange[] {
    const wholeEffects = new Map<AttributeCase['attribute'], string[]>();
    return this.attributeCases.flatMap((attributeCase) => {
      const changes = new Map<string, AccessChange>();
      this.connections.forEach((connection, index) => {
        const decisions = this.decide(identity, entries, attributeCase, connection);
        if (decisions.before.granted !== decisions.before.possible)
          this.undeterminedOnBothSides ??= decisions.after.unknown?.reason;
        const found = difference(decisions);
        if (!found) return;
        // A value is reported only if its access changes differently from that of the whole attribute.
        if (attributeCase.value !== undefined) {
          const effects = valueAt(wholeEffects, attributeCase.attribute, () => []);
          const whole = { ...attributeCase, value: undefined };
          effects[index] ??= difference(this.decide(identity, entries, whole, connection))?.effect ?? '';
          if (effects[index] === found.effect) return;
        }
        const spans = onBothSides((side) => decisions[side].span);
        valueAt(changes, found.effect, () => ({
          ...found,
          attributeCase,
          spans,
          connections: [],
        })).connections.push(index);
      });
      return [...changes.values()];
    });
  }
}
