import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Aim, Aims } from '../search/aims';
import type { Slot } from '../trusts/set-slots';
import type { ConditionTrust, Trust } from '../trusts/trusts';
import type { Place } from '../search/places';
import type { Plan, Situation } from '../search/situation';
import type { Actor } from '../search/steps';

/**
 * The first four make the actor somebody else: by a new `password`, by deleting and adding their entry (`recreate`),
 * by `proxy` authorization, or by the `mapping` of a login. `name` adds or renames an entry, and `write` changes
 * what a rule reads.
 */
export type Method = 'password' | 'recreate' | 'proxy' | 'mapping' | 'name' | 'write';

/** Something to try. Its plans are alternatives, of which the first that works counts. */
export interface Move {
  readonly method: Method;
  /** Once a move has reached an aim, others with the same method and tag leave that aim alone. */
  readonly tag: string;
  readonly aims: readonly Aim[];
  readonly plans: () => Iterable<Plan>;
  /** Who is to gain, if that actor exists already. An aim that it meets is left out. */
  readonly subject?: Actor;
  /** It gives a further account, which is worth having once for each such key even without a gain. */
  readonly account?: string;
}

export interface MoveContext {
  readonly situation: Situation;
  readonly aims: Aims;
  /** Where to look: the places that the last step opened. */
  readonly places: readonly Place[];
  /** To be rid of what holds the widening identity itself back. */
  readonly escapes: readonly Aim[];
  /** The trusts on the identity alone that the actors match. */
  readonly held: readonly Trust[];
}

export function mayCover({ rule }: Place, attribute: AttributeDescription): boolean {
  return rule?.coversAttribute(attribute) !== false;
}

export function entryAt({ dataset, index }: Situation, position: number): Entry | undefined {
  return dataset.get(index.population.entryAt(position).normalDn);
}

/** The slots of a set that, filled, could make it hold for a DN on an entry. */
export function slotsOn(
  situation: Situation,
  { compiled }: ConditionTrust,
  target: Entry,
  dn: NormalDn,
): Slot[] {
  const { slots } = situation.index;
  return situation.run(() => {
    const expression = slots.expressionOf(compiled, target);
    return expression ? slots.toFill(expression, dn, target) : [];
  });
}

/** An entry of the place on which the rules may let an actor write the attribute. */
export function writablePosition(
  situation: Situation,
  place: Place,
  attribute: AttributeDescription,
): number | undefined {
  if (!mayCover(place, attribute)) return undefined;
  return situation.index
    .testCasesOf(place.entries)
    .find((position) => situation.mayWrite(entryAt(situation, position), attribute));
}
