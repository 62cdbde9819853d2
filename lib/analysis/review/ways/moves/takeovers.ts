// Moves by which an actor becomes an account that exists.
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { type Entry, findAttribute, normalValues } from '@/lib/ldap/entry';
import { loginNameWith } from '../../mapped-logins';
import type { Place } from '../search/places';
import { type Plan, passwordChange } from '../search/situation';
import { type Actor, canLogIn } from '../search/steps';
import { type Edit, changesFor } from './edits';
import { type Move, type MoveContext, entryAt, mayCover } from './move';
import { accountPlans } from './new-entries';

/** The move, aimed at all that the account has, itself or by acting as another. */
export function* becoming(
  { situation: { index, actors }, aims, escapes }: MoveContext,
  identity: number,
  move: Pick<Move, 'method' | 'tag' | 'plans'>,
  isForAll = false,
): Generator<Move> {
  const dn = index.population.dnOf(identity);
  if (actors.some((actor) => actor.dn === dn && actor.actingAs === undefined)) return;
  const held = index.holders.heldBy(identity);
  const left = escapes.filter(({ trust }) => !held.includes(trust));
  const account = index.identities.canBind(identity) ? `like ${index.shapeOf(identity)}` : undefined;
  // Acting as another does not chain.
  const proxied = (move.method === 'proxy' ? [] : aims.proxiesOf({ dn, login: 'set' })).flatMap(
    ({ actingAs = dn }) => aims.heldBy(index.identityOf(actingAs) ?? 0).map((aim) => ({ ...aim, actingAs })),
  );
  // A help desk is meant to reach ordinary accounts. Where anybody can, what they have for themselves is a gain.
  const own =
    isForAll && account && index.trusts.ownEntry ? aims.at(index.trusts.ownEntry, [identity - 1]) : [];
  const distinct = new Map(
    [...proxied, ...aims.heldBy(identity), ...left, ...own].map((aim) => [aim.key, aim]),
  );
  yield { ...move, aims: [...distinct.values()], account };
}

/** The place's entries, unless the rules keep every actor from writing the attribute there. */
export function writableEntries(
  { situation }: MoveContext,
  place: Place,
  name: string,
  level: 'add' | 'delete' = 'add',
): [number, Entry][] {
  const { server } = situation.index;
  const attribute = server.schema.describe(name);
  if (!attribute || !mayCover(place, attribute)) return [];
  const current = (position: number): [number, Entry][] => {
    const entry = entryAt(situation, position);
    return entry && !situation.actors.some(({ dn }) => dn === entry.normalDn) ? [[position + 1, entry]] : [];
  };
  const isOpen = situation.index
    .testCasesOf(place.entries)
    .flatMap(current)
    .some(([, entry]) => situation.mayWrite(entry, attribute, level));
  return isOpen ? place.entries.flatMap(current) : [];
}

function* passwordPlans({ situation }: MoveContext, entry: Entry): Generator<Plan> {
  const attribute = situation.index.server.schema.builtIn('userPassword');
  for (const { secret, value } of situation.passwords) {
    const actor: Actor = { dn: entry.normalDn, login: 'set', secret };
    yield { changes: [passwordChange(entry.dn, ['replace', value])], actor };
    const changes = changesFor(situation, [{ dn: entry.normalDn, attribute, operation: 'add', value }]);
    if (changes) yield { changes, actor };
  }
}

function* recreationPlans({ situation }: MoveContext, entry: Entry): Generator<Plan> {
  for (const { changes, actor } of accountPlans(situation, entry.normalDn))
    yield { changes: [{ kind: 'delete', dn: entry.dn }, ...changes], actor };
}

/** A login that is proved outside the directory becomes whichever entry holds its name. */
function* mappingMoves(context: MoveContext, place: Place): Generator<Move> {
  const { situation } = context;
  const { server, mappings, connections } = situation.index;
  const own = situation.dataset.get(situation.actors[0]?.dn ?? ROOT_DN);
  for (const mapping of mappings) {
    if (mapping.kind !== 'search' || !own || !mapping.matches(own)) continue;
    for (const {
      name,
      group,
      around: [before, after],
    } of mapping.attributes) {
      const victims = writableEntries(context, place, name);
      if (victims.length === 0) continue;
      const attribute = server.schema.describe(name);
      const held = attribute && findAttribute(own, attribute);
      const value =
        held &&
        normalValues(held, server.schema)
          .map(String)
          .find(
            (each) =>
              each.toLowerCase().startsWith(before.toLowerCase()) &&
              each.toLowerCase().endsWith(after.toLowerCase()),
          );
      const secret =
        value &&
        loginNameWith(server, mapping.rule, group, value.slice(before.length, value.length - after.length));
      const isOwnLogin = (login: string): boolean =>
        connections.all.some(
          (each) =>
            situation.run(() =>
              canLogIn(server, { dn: own.normalDn, login: 'sasl', secret: login }, each),
            ) === true,
        );
      if (!attribute || !secret || !isOwnLogin(secret)) continue;
      for (const [identity, { normalDn: dn }] of victims) {
        const release: Edit = { dn: own.normalDn, attribute, operation: 'delete', value };
        const claim: Edit = { dn, attribute, operation: 'add', value };
        const plans = function* (): Generator<Plan> {
          for (const releases of [false, true])
            for (const claims of [false, true]) {
              const changes = [
                changesFor(situation, [release], releases),
                changesFor(situation, [claim], claims),
              ];
              yield { changes: changes.flatMap((each) => each ?? []), actor: { dn, login: 'sasl', secret } };
            }
        };
        yield* becoming(context, identity, { method: 'mapping', tag: `${place.key} ${name}`, plans });
      }
    }
  }
}

export function* takeoverMoves(context: MoveContext): Generator<Move> {
  for (const place of context.places) {
    const tag = String(place.rule?.source.span.start);
    for (const [identity, entry] of writableEntries(context, place, 'userPassword'))
      yield* becoming(
        context,
        identity,
        {
          method: 'password',
          tag,
          plans: () => passwordPlans(context, entry),
        },
        place.isForAll,
      );
    yield* mappingMoves(context, place);
    // Whoever can set the password has no need to replace the entry.
    const password = context.situation.index.server.schema.builtIn('userPassword');
    const replaceable = writableEntries(context, place, 'entry', 'delete').filter(
      ([, entry]) => !entry.hasSubordinates,
    );
    if (context.situation.mayWrite(replaceable[0]?.[1], password)) continue;
    for (const [identity, entry] of replaceable)
      yield* becoming(
        context,
        identity,
        {
          method: 'recreate',
          tag,
          plans: () => recreationPlans(context, entry),
        },
        place.isForAll,
      );
  }
}
