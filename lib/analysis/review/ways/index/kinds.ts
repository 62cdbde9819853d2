// Sorts entries and identities into kinds, so that the search tries one of each.
import { valueAt } from '@/lib/base/memo';
import { type NormalDn, parentDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, normalValues } from '@/lib/ldap/entry';
import { type Filter, filterItems, formatFilter } from '@/lib/ldap/filter/filter';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import type { Relation } from './holders';
import { numbering, sortedDistinct } from './numbering';
import type { TrustIndex } from './trust-index';
import { grantsWrite } from './trusts';

/** Both by identity number, which is an entry's position plus one. */
export interface Kinds {
  /** Entries of one shape take the same writes from the same identities, and sway the same trusts. */
  readonly shapes: readonly number[];
  /** Identities of one kind also match the same trusts, on entries of the same kinds. */
  readonly kinds: readonly number[];
}

/** Each round looks one step further along the relations, and a way has three steps. */
const ROUNDS = 3;
/** Their values decide whether a write or a login works. */
const TELLING_VALUES = /^(objectClass|authzTo|authzFrom|pwdPolicySubentry|pwdReset)$/;
const TELLING_NAMES = /^(userPassword|pwdAccountLockedTime)$/;

/** The tests of filters with several: an entry that passes some of them needs fewer writes to pass all. */
function partialTests(index: TrustIndex): ((entry: Entry) => unknown)[] {
  const filters: (Filter | undefined)[] = [
    ...index.trusts.all.map((trust) => (trust.kind === 'filter' ? trust.filter : undefined)),
    ...index.readings.dynamicGroups.flatMap(({ urls }) => urls.map(({ filter }) => filter)),
    ...index.proxyGrants.map(({ rule }) => (rule.kind === 'search' ? rule.filter : undefined)),
  ];
  const items = filters
    .map((filter) =>
      filter ? filterItems(filter).filter(({ attribute }) => !/^objectClass$/i.test(attribute ?? '')) : [],
    )
    .flatMap((each) => (each.length > 1 ? each : []));
  return [...new Map(items.map((item) => [formatFilter(item), item])).values()].map((item) =>
    compileFilter(item, index.server.schema),
  );
}

function shapesOf(index: TrustIndex): number[] {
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
  return population.all.map((identity) => {
    const position = identity - 1;
    const entry = population.entries[position];
    if (!entry) return numberOf(`none ${identity === 0} ${identities.meansOf(identity)}`);
    let text = `${coverage.regionAt[position]?.id} ${identities.meansOf(identity)} ${entry.hasSubordinates}`;
    if (identities.meansOf(identity)) text += ` ${parentDn(entry.normalDn)}`;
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
      if (tells === 'values') text += `|${normalValues(attribute, server.schema).join()}`;
      else if (tells === 'name') text += `|${name}`;
    }
    for (const { trust, kind, attribute, targets } of readings.at(position))
      text += `|${trust.id} ${kind} ${attribute?.name} ${sortedDistinct(targets.map((each) => coverage.regionAt[each]?.id ?? -1)).join()}`;
    for (const { id } of readings.filtersAt(position)) text += `|${id}`;
    tests.forEach((test, at) => (text += test(entry) ? `+${at}` : ''));
    return numberOf(text);
  });
}

export function* kindsOf(index: TrustIndex): Generator<number, Kinds> {
  const { population, holders, readings, identities } = index;
  const shapes = shapesOf(index);
  const first = numbering();
  let kinds = shapes.map((shape, identity) =>
    first(
      `${shape} ${holders
        .heldBy(identity)
        .map(({ id }) => id)
        .join()}`,
    ),
  );
  const writing = new Set(index.trusts.all.filter(({ permissions }) => permissions.some(grantsWrite)));
  for (let round = 0; round < ROUNDS; round++) {
    yield (round + 1) / (ROUNDS + 1);
    const before = kinds;
    const numberOf = numbering();
    const summaries = new Map<Relation, number>();
    // What can only be read leads nowhere, so its shape is enough.
    const summaryOf = (relation: Relation): number =>
      valueAt(summaries, relation, () => {
        const known = writing.has(relation.trust) ? before : shapes;
        return numberOf(
          `${relation.trust.id}:${sortedDistinct(relation.entries.map((each) => known[each + 1] ?? 0)).join()}`,
        );
      });
    kinds = before.map((kind, identity) => {
      const relations = holders.relationsOf(identity);
      const read = readings
        .at(identity - 1)
        .flatMap(({ trust, targets }) =>
          writing.has(trust) && !targets.includes(identity - 1) ? { trust, entries: targets } : [],
        );
      const targets = identities.canBind(identity)
        ? population.numbersOf(index.proxyTargetsOf(population.dnOf(identity)))
        : [];
      if (relations.length + read.length + targets.length === 0) return numberOf(String(kind));
      const parts = [relations.map(summaryOf), read.map(summaryOf), targets.map((each) => before[each] ?? 0)];
      return numberOf(`${kind} ${parts.map((part) => sortedDistinct(part).join()).join('|')}`);
    });
  }
  return { shapes, kinds };
}
