// Moves that change what a rule reads: a group's members, a dnattr, a part of a set, or what a filter tests.
import { memoize } from '@/lib/base/memo';
import { holdsUrls } from '@/lib/config/grammars/access/group';
import { type NormalDn, ROOT_DN, inScope } from '@/lib/ldap/dn/normal-dn';
import { type Entry, listsObjectClass } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { escapeUrlPart } from '@/lib/ldap/authz-rule';
import { NO_ENTRY } from '../../../partition/dependence';
import type { Aim } from '../search/aims';
import type { Reading } from '../trusts/readings';
import type { Slot } from '../trusts/set-slots';
import { type FilterTrust, conditionOf } from '../trusts/trusts';
import type { Place } from '../search/places';
import type { Plan, Situation } from '../search/situation';
import { type Actor, effectiveDn } from '../search/steps';
import { type Edit, plansFor } from './edits';
import { editsToMatch } from './filter-edits';
import { type Move, type MoveContext, entryAt, mayCover, slotsOn, writablePosition } from './move';
import { groupChanges } from './new-entries';

export function signedIn({ actors }: Situation): Actor[] {
  return actors.filter((actor) => effectiveDn(actor) !== ROOT_DN);
}

/** The slots of a set that, filled, could meet an aim for a DN. */
export function slotsFor(situation: Situation, { trust, targets: [position] }: Aim, dn: NormalDn): Slot[] {
  const target = position === undefined ? NO_ENTRY : entryAt(situation, position);
  return target && 'compiled' in trust ? slotsOn(situation, trust, target, dn) : [];
}

function editsIn(dn: NormalDn, { attribute, values }: Slot, leaves: boolean): Edit[][] {
  return (values ?? [undefined]).map((value) => [
    { dn, attribute, operation: leaves ? 'delete' : 'add', value },
  ]);
}

/** The values by which the attribute of an entry makes an actor meet an aim. */
export function trustedValues(
  situation: Situation,
  aim: Aim,
  actor: Actor,
  dn: NormalDn,
  attribute: AttributeDescription,
): readonly (string | undefined)[] {
  const name = situation.nameOf(effectiveDn(actor));
  const condition = conditionOf(aim.trust);
  if (condition?.kind !== 'set')
    return [holdsUrls(attribute.type) ? `ldap:///${escapeUrlPart(name)}??base?(objectClass=*)` : name];
  return slotsFor(situation, aim, effectiveDn(actor))
    .filter((slot) => slot.attribute === attribute && slot.names.has(dn))
    .flatMap(({ values }) => values?.map((value) => situation.nameOf(value as NormalDn)) ?? [undefined]);
}

function* readingPlans(
  situation: Situation,
  aim: Aim,
  actor: Actor,
  entry: Entry,
  attribute: AttributeDescription,
): Generator<Plan> {
  const dn = entry.normalDn;
  const condition = conditionOf(aim.trust);
  for (const value of trustedValues(situation, aim, actor, dn, attribute)) {
    yield* plansFor(situation, [{ dn, attribute, operation: aim.leaves ? 'delete' : 'add', value }], actor);
    if (aim.leaves || condition?.kind !== 'group' || value === undefined) continue;
    const { schema } = situation.index.server;
    if (!listsObjectClass(entry, condition.objectClass, schema)) {
      const withClass: Edit = {
        dn,
        attribute: schema.builtIn('objectClass'),
        operation: 'add',
        value: condition.objectClass.name,
      };
      yield* plansFor(situation, [withClass, { dn, attribute, operation: 'add', value }], actor);
    }
    if (entry.hasSubordinates) continue;
    for (const added of groupChanges(situation, dn, condition.objectClass.name, [[attribute.name, value]]))
      yield { changes: [{ kind: 'delete', dn: entry.dn }, ...added], actor };
  }
}

function* readingMoves(
  { situation, aims }: MoveContext,
  place: Place,
  entry: Entry,
  { trust, attribute, targets }: Reading,
): Generator<Move> {
  const isGroup = conditionOf(trust)?.kind === 'group';
  const asEntry = situation.index.server.schema.builtIn('entry');
  if (!attribute || !(mayCover(place, attribute) || (isGroup && mayCover(place, asEntry)))) return;
  for (const leaves of trust.withholds ? [false, true] : [false])
    for (const aim of aims.at(trust, targets, leaves))
      for (const subject of signedIn(situation))
        yield {
          method: 'write',
          tag: `${place.key} ${attribute.name}`,
          aims: [aim],
          subject,
          plans: () => readingPlans(situation, aim, subject, entry, attribute),
        };
}

function* filterPlans(
  situation: Situation,
  filter: Filter,
  isWanted: boolean,
  entry: Entry,
  actor: Actor,
): Generator<Plan> {
  for (const edits of editsToMatch(filter, isWanted, entry, situation.index))
    yield* plansFor(situation, edits, actor);
}

/** Moves an entry into or out of a rule's filter. */
function* targetMoves(
  { situation, aims }: MoveContext,
  tag: string,
  position: number,
  entry: Entry,
  trust: FilterTrust,
): Generator<Move> {
  const isMatch = trust.matches(entry) === true;
  for (const actor of situation.actors)
    yield {
      method: 'write',
      tag,
      aims: aims.at(trust, [position], isMatch),
      plans: () => filterPlans(situation, trust.filter, !isMatch, entry, actor),
    };
}

export function* placeMoves(context: MoveContext): Generator<Move> {
  const { situation, places } = context;
  const { readings, population, server, coverage, trusts } = situation.index;
  // Coming under a rule is of use only to those whom one of its clauses may give something.
  const promising = [
    ...trusts.openFilters,
    ...context.held.flatMap((trust) => trusts.filtersFor.get(trust) ?? []),
  ];
  for (const place of places) {
    const [first = 0] = place.entries;
    const scopes = readings.filtersAt(first);
    const isWritable = memoize(
      (attribute: AttributeDescription) => writablePosition(situation, place, attribute) !== undefined,
    );
    const covering = scopes.length > 0 ? (coverage.regionAt[first]?.rules ?? []) : [];
    const filters = [
      ...new Set([...promising, ...covering.flatMap((rule) => trusts.filterOf.get(rule) ?? [])]),
    ].filter((trust) => scopes.some((scope) => scope.trusts.has(trust)) && trust.attributes.some(isWritable));
    situation.effort.spent += filters.length;
    if (filters.length === 0 && readings.at(first).length === 0) continue;
    for (const position of place.entries) {
      const entry = entryAt(situation, position);
      if (!entry) continue;
      for (const reading of readings.at(position))
        if (reading.kind === 'attribute') yield* readingMoves(context, place, entry, reading);
      for (const trust of filters) yield* targetMoves(context, place.key, position, entry, trust);
    }
  }
  // Whoever edits a group changes its members' memberOf, wherever they are.
  for (const trust of trusts.memberOfFilters) {
    const own = signedIn(situation).map((actor) => server.dataset.positionOf(effectiveDn(actor)));
    for (const position of [...own, ...situation.index.everybody.map((identity) => identity - 1)]) {
      const entry = population.entries[position] && entryAt(situation, position);
      if (entry && readings.filtersAt(position).some((scope) => scope.trusts.has(trust)))
        yield* targetMoves(context, 'memberOf', position, entry, trust);
    }
  }
}

/** Moves that change an actor's own entry, or one that it leads to, so that a dynamic group or a set matches it. */
export function* ownEntryMoves({ situation, aims }: MoveContext): Generator<Move> {
  const { readings, userSets } = situation.index;
  for (const subject of signedIn(situation)) {
    const dn = effectiveDn(subject);
    const entry = situation.dataset.get(dn);
    if (!entry) continue;
    for (const { trust, targets, urls } of readings.dynamicGroups)
      for (const [at, { base, scope, filter }] of urls.entries())
        for (const leaves of filter && inScope(dn, base, scope) ? [false, true] : [])
          if (filter && (trust.withholds || !leaves))
            yield {
              method: 'write',
              tag: `url ${at}`,
              aims: aims.at(trust, targets, leaves),
              subject,
              plans: () => filterPlans(situation, filter, !leaves, entry, subject),
            };
    for (const { trust, targets } of userSets)
      for (const aim of [
        ...aims.at(trust, targets),
        ...(trust.withholds ? aims.at(trust, targets, true) : []),
      ]) {
        const plans = function* (): Generator<Plan> {
          const slots = slotsFor(situation, aim, dn);
          for (const { dn: found, filter } of slots.flatMap(({ searched = [] }) => searched)) {
            const sought = situation.dataset.get(found);
            if (sought) yield* filterPlans(situation, filter, !aim.leaves, sought, subject);
          }
          for (const slot of slots.filter(({ followsUser }) => followsUser))
            for (const name of slot.names)
              for (const edits of editsIn(name as NormalDn, slot, aim.leaves))
                yield* plansFor(situation, edits, subject);
        };
        yield { method: 'write', tag: 'set', aims: [aim], subject, plans };
      }
  }
}
