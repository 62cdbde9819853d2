// Sorts entries and identities into kinds, so that the search tries one of each.
import { valueAt, memoize } from '@/lib/base/memo';
import { NEEDS } from '@/lib/config/grammars/access/privileges';
import { type NormalDn, parentDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { filterItems, formatFilter } from '@/lib/ldap/filter/filter';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import { ancestorsOf } from '../../../reachability/relations';
import type { Region } from './coverage';
import type { Relation } from './holders';
import { filtersOf, swayTester } from './levers';
import { numbering, sortedDistinct } from './numbering';
import type { TrustIndex } from './trust-index';
import type { Trust } from './trusts';

/** Both by identity number, which is an entry's position plus one. */
export interface Kinds {
  /** Entries of one shape take the same writes from the same identities, and sway the same trusts. */
  readonly shapes: readonly number[];
  /** Identities of one kind can also make the same moves, on entries of the same kinds. */
  readonly kinds: readonly number[];
  /** Like kinds, but only for what the identity can do itself, and not for what it is worth to others. */
  readonly movers: readonly number[];
  /** Those of one profile also match the same trusts otherwise, so they have the same to gain. */
  readonly profiles: readonly number[];
}

/** Each round looks one step further along the relations, and a way has three steps. */
const ROUNDS = 3;
/** Their values decide whether a write or a login works. */
const TELLING_VALUES = /^(objectClass|authzTo|authzFrom|pwdPolicySubentry|pwdReset)$/;
const TELLING_NAMES = /^(userPassword|pwdAccountLockedTime)$/;

/** The tests of filters with several: an entry that passes some of them needs fewer writes to pass all. */
function partialTests(index: TrustIndex): ((entry: Entry) => unknown)[] {
  const items = filtersOf(index)
    .map((filter) => filterItems(filter).filter(({ attribute }) => !/^objectClass$/i.test(attribute ?? '')))
    .flatMap((each) => (each.length > 1 ? each : []));
  return [...new Map(items.map((item) => [formatFilter(item), item])).values()].map((item) =>
    compileFilter(item, index.server.schema),
  );
}

/** `builds` are the shapes without regard to the rules that have no say in any move. */
function shapesOf(index: TrustIndex): { shapes: number[]; builds: number[] } {
  const { population, coverage, readings, identities, server } = index;
  const tests = partialTests(index);
  const numberOf = numbering();
  const telling = new Map<string, 'values' | 'name' | 'nothing'>();
  const mapped = new Set(
    index.mappings
      .flatMap((each) => (each.kind === 'search' ? each.attributes : []))
      .map(({ name }) => server.schema.describe(name)?.name),
  );
  const proxyGroups = new Set<NormalDn>(
    index.proxyGrants.flatMap(({ rule }) => (rule.kind === 'group' ? rule.dn.normal : [])),
  );
  const bases = new Set([
    ...readings.dynamicGroups.flatMap(({ urls }) => urls.map(({ base }) => base)),
    ...index.proxyGrants.flatMap(({ rule }) => (rule.kind === 'search' ? rule.base.normal : [])),
  ]);
  const sways = swayTester(index);
  const swayingRulesOf = memoize((region: Region | undefined): number => {
    const rules = region?.rules.filter((rule) => rule.source.target.filter ?? sways(rule)) ?? [];
    return numberOf(
      `${region?.database.suffixes.join()} ${rules.map(({ place }) => place.position).join()}${region?.answers}`,
    );
  });
  // A rename needs rights on the parent, and a search finds only those within its base.
  const parentMark = memoize((parent: NormalDn): string => {
    const within = ancestorsOf(parent).flatMap((dn, depth) => (bases.has(dn) ? `${depth === 0} ${dn}` : []));
    return ` ${numberOf(`${swayingRulesOf(coverage.regionAt[server.dataset.positionOf(parent)])} ${within.join(' ')}`)}`;
  });
  const builds = population.all.map((identity) => {
    const position = identity - 1;
    const entry = population.entries[position];
    if (!entry) return numberOf(`none ${identity === 0} ${identities.meansOf(identity)}`);
    let text = `${swayingRulesOf(coverage.regionAt[position])} ${identities.meansOf(identity)} ${entry.hasSubordinates}`;
    if (identities.meansOf(identity)) text += parentMark(parentDn(entry.normalDn));
    if (proxyGroups.has(entry.normalDn)) text += ` ${position}`;
    for (const attribute of entry.attributes) {
      const { name } = attribute.description;
      const tells = valueAt(telling, name, () =>
        TELLING_VALUES.test(name)
          ? 'values'
          : TELLING_NAMES.test(name) || mapped.has(name)
            ? 'name'
            : 'nothing',
      );
      if (tells === 'values') text += `|${attribute.values.join()}`;
      else if (tells === 'name') text += `|${name}`;
    }
    for (const { trust, kind, attribute, targets } of readings.at(position))
      text += `|${trust.id} ${kind} ${attribute?.name} ${sortedDistinct(targets.map((each) => (each === position ? -2 : (coverage.regionAt[each]?.id ?? -1)))).join()}`;
    for (const { id } of readings.filtersAt(position)) text += `|${id}`;
    tests.forEach((test, at) => (text += test(entry) ? `+${at}` : ''));
    return numberOf(text);
  });
  return {
    builds,
    shapes: builds.map((build, identity) => numberOf(`${build} in ${coverage.regionAt[identity - 1]?.id}`)),
  };
}

/** Whether matching it changes the moves that one can make, or keeps one from what they would give. */
function shapesMoves({ isLever, isHalf, withholds, permissions }: Trust): boolean {
  return isLever || isHalf || (withholds && permissions.some(({ privileges }) => !(privileges & NEEDS.read)));
}

/** Tells identities apart by what they are related to. Most are related to nothing. */
function refined(
  before: readonly number[],
  ofTargets: readonly number[],
  relationsOf: (identity: number) => readonly Relation[],
  markOf: (identity: number) => string,
): number[] {
  const numberOf = numbering();
  const summaries = new Map<Relation, number>();
  const summaryOf = (relation: Relation): number =>
    valueAt(summaries, relation, () =>
      numberOf(
        `${relation.trust.id}:${sortedDistinct(relation.entries.map((each) => ofTargets[each + 1] ?? 0)).join()}`,
      ),
    );
  const plain: number[] = [];
  return before.map((kind, identity) => {
    const [relations, mark] = [relationsOf(identity), markOf(identity)];
    if (relations.length === 0 && !mark) return (plain[kind] ??= numberOf(String(kind)));
    return numberOf(`${kind} ${mark}|${sortedDistinct(relations.map(summaryOf)).join()}`);
  });
}

export function* kindsOf(index: TrustIndex): Generator<number, Kinds> {
  const { population, holders, readings, identities } = index;
  const { shapes, builds } = shapesOf(index);
  const shaping = new Set(index.trusts.all.filter(shapesMoves));
  const heldMark = (identity: number, isShaping: boolean): string =>
    holders
      .heldBy(identity)
      .reduce((text, trust) => (shaping.has(trust) === isShaping ? `${text},${trust.id}` : text), '');
  const levers = population.all.map((identity): Relation[] => [
    ...holders.relationsOf(identity).filter(({ trust }) => trust.isLever),
    ...readings
      .at(identity - 1)
      .flatMap(({ trust, targets }) =>
        trust.isLever && targets[0] !== identity - 1 && targets.length > 0 ? { trust, entries: targets } : [],
      ),
  ]);
  const leversOf = (identity: number): readonly Relation[] => levers[identity] ?? [];
  const actors = population
    .numbersOf(identities.actingAs.actors)
    .filter((actor) => identities.canBind(actor));
  const proxied = new Map(
    actors.map((actor) => [actor, population.numbersOf(index.proxyTargetsOf(population.dnOf(actor)))]),
  );
  const proxyMark = (known: readonly number[], identity: number): string =>
    proxied.has(identity)
      ? sortedDistinct(proxied.get(identity)?.map((each) => known[each] ?? 0) ?? []).join()
      : '';

  let kinds = refined(
    shapes,
    shapes,
    () => [],
    (identity) => heldMark(identity, true),
  );
  for (let round = 0; round < ROUNDS; round++) {
    yield (round + 1) / (ROUNDS + 2);
    const before = kinds;
    kinds = refined(before, before, leversOf, (identity) => proxyMark(before, identity));
    if (new Set(kinds).size === new Set(before).size) break;
  }
  const own = refined(
    kinds,
    shapes,
    (identity) => holders.relationsOf(identity),
    (identity) => heldMark(identity, false),
  );
  return {
    shapes,
    kinds,
    movers: refined(
      builds,
      kinds,
      leversOf,
      (identity) => `${heldMark(identity, true)}|${proxyMark(kinds, identity)}`,
    ),
    profiles: refined(
      own,
      own,
      () => [],
      (identity) => proxyMark(own, identity),
    ),
  };
}
