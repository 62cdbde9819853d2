import type { Level } from '@/lib/config/grammars/access/privileges';
import { isSecretName } from '@/lib/ldap/secret-values';
import type { TargetEntry } from '@/lib/simulator/access/request';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import type { Question } from '@/lib/simulator/questions';
import { OWN_DN } from '../../../impact/attribute-cases';
import { type Example, betterExample } from '../../../partition/example';
import type { Population } from '../../../partition/population';
import type { Patch } from './patch';
import type { Layer } from './survey';

interface Shown {
  readonly patch: Patch;
  readonly layer: Pick<Layer, 'value'>;
  readonly connection: SimulatedConnection | undefined;
  readonly attribute: string;
  readonly level: Level;
  /** Which of the patch's identities is to ask, and who acts as it, if anybody. */
  readonly acting?: { readonly actor?: number; readonly target: number };
}

const MAX_TILES_TRIED = 20;

/** A question about one pair of a patch. */
export function exampleOf(
  population: Population,
  entryAt: (position: number) => TargetEntry,
  { patch, layer, connection, attribute, level, acting }: Shown,
): Question<'access'> {
  const tiles = acting ? [patch.tileOf(acting.target)] : patch.tiles.slice(0, MAX_TILES_TRIED);
  const { identity, position } =
    tiles.reduce<Example | undefined>(
      (best, tile) => betterExample(best, tile, population, attribute, true),
      undefined,
    ) ?? patch;
  const as = population.nameOf(identity);
  const { value } = layer.value;
  const shown =
    value === OWN_DN ? as : typeof value === 'string' && !isSecretName(attribute) ? value : undefined;
  const facts = {
    ...connection,
    ...(acting?.actor !== undefined && { realDn: population.nameOf(acting.actor) }),
  };
  return {
    kind: 'access',
    as,
    entry: entryAt(position).dn,
    attribute,
    level,
    ...(shown !== undefined && { value: shown }),
    ...(Object.keys(facts).length > 0 && { connection: facts }),
  };
}
