import type { Level } from '@/lib/config/grammars/access/privileges';
import { type SimulatedConnection, DEFAULT_CONNECTION } from '@/lib/simulator/connection';
import { pairsOf } from '../partition/tile';
import { AccessComparer } from './access-changes';
import { attributeCases, attributesInDataset } from './attribute-cases';
import { attributeSetsOf } from './attribute-sets';
import type { Comparison } from './comparison';
import { connectionCases } from './connections';

export interface AccessLine {
  readonly as: string;
  readonly entry: string;
  readonly attribute: string;
  readonly gained: readonly Level[];
  readonly lost: readonly Level[];
  readonly undetermined?: string;
  readonly connection?: SimulatedConnection;
}

export interface LineOptions {
  /** The attributes to check on every entry. The default is `entry`, `children` and the entry's own. */
  readonly attributes?: readonly string[];
  /** Also every other kind of connection that the rules tell apart. */
  readonly allConnections?: boolean;
  readonly maxExceptions?: number;
}

/** One line for each identity, entry and attribute whose access changed. */
export function* accessLines(
  comparison: Comparison,
  { attributes, allConnections, maxExceptions }: LineOptions = {},
): Generator<AccessLine> {
  const { population, populations } = comparison;
  const connections = allConnections
    ? connectionCases([populations.before.server, population.server]).cases
    : [DEFAULT_CONNECTION];
  const attributeSetAt = attributeSetsOf(population);
  const comparer = new AccessComparer(
    comparison,
    attributeCases(comparison, attributes ?? attributesInDataset(comparison)),
    connections,
  );
  for (const changed of comparer.changedTiles({ maxExceptions })) {
    if (typeof changed === 'number') continue;
    for (const [identity, position] of pairsOf(changed.tile)) {
      const [as, entry] = [population.nameOf(identity), population.entryAt(position).dn];
      for (const { attributeCase, gained, lost, undetermined, connections: cases } of changed.changes) {
        for (const attribute of attributeCase.names) {
          if (!attributes && !attributeSetAt(position).names.has(attribute)) continue;
          for (const index of cases)
            yield {
              as,
              entry,
              attribute,
              gained,
              lost,
              undetermined,
              connection: index > 0 ? connections[index] : undefined,
            };
        }
      }
    }
  }
}
