// Merges the tiles whose access changed into a few findings.
import { valueAt } from '@/lib/base/memo';
import type { Level } from '@/lib/config/grammars/access/privileges';
import type { Span } from '@/lib/config/syntax/types';
import { isSecretName } from '@/lib/ldap/secret-values';
import { type Example, betterExample } from '../../partition/example';
import { ANONYMOUS, type Population } from '../../partition/population';
import type { Tile } from '../../partition/tile';
import {
  EntryUnion,
  IdentityUnion,
  SharedUnions,
  type SortedNumbers,
  listNumberer,
  sortedUnion,
} from '../../partition/unions';
import { type AccessChange, AccessComparer } from '../access-changes';
import {
  OWN_DN,
  type AttributeCase,
  attributeCases,
  attributesInDataset,
  notableAttributes,
  valueCases,
  withoutUnchangedValues,
} from '../attribute-cases';
import { attributeSetsOf } from '../attribute-sets';
import type { BeforeAndAfter, Comparison } from '../comparison';
import type { ConnectionCases } from '../connections';
import type { ImpactFinding } from '../types';
import { type AccessGroup, describeAccessGroup, directionOf, riskOf } from './access-sentence';
import type { GroupNamer } from './group-namer';

interface PartialGroup {
  readonly change: AccessChange;
  readonly isLacking: boolean;
  example: Example;
  readonly identities: IdentityUnion;
  readonly entries: EntryUnion;
  readonly attributes: Set<string>;
  isOwnEntry: boolean;
}

interface Group extends AccessGroup {
  readonly entries: SortedNumbers;
  readonly example: Example;
  readonly spans: readonly BeforeAndAfter<Span>[];
}

/** What two groups must share to become one sentence. */
function groupKeyOf(
  { effect, connections, attributeCase: { value } }: AccessChange,
  isLacking: boolean,
  isAnonymous: boolean,
): string {
  return [
    effect,
    connections.join(),
    isLacking,
    isAnonymous,
    value === OWN_DN ? '(own)' : String(value),
  ].join('|');
}

function isAnonymousTile({ cell }: Tile): boolean {
  return cell.members[0] === ANONYMOUS;
}

class ChangeGrouper {
  private readonly gathered = new Map<string, PartialGroup>();
  private readonly keys = new Map<AccessChange, string[]>();

  constructor(private readonly population: Population) {}

  add(tile: Tile, change: AccessChange, names: readonly string[], isLacking: boolean): void {
    const [first] = names;
    if (first === undefined) return;
    const { before, after } = change.spans;
    const variant = Number(isLacking) + 2 * Number(isAnonymousTile(tile));
    const key = (valueAt(this.keys, change, () => [])[variant] ??= [
      groupKeyOf(change, isLacking, isAnonymousTile(tile)),
      before.file,
      before.start,
      after.file,
      after.start,
    ].join('|'));
    const gathered = valueAt(this.gathered, key, () => ({
      change,
      isLacking,
      example: betterExample(undefined, tile, this.population, first),
      identities: new IdentityUnion(),
      entries: new EntryUnion(),
      attributes: new Set<string>(),
      isOwnEntry: true,
    }));
    gathered.example = betterExample(gathered.example, tile, this.population, first);
    gathered.identities.add(tile);
    gathered.entries.add(tile);
    for (const name of names) gathered.attributes.add(name);
    gathered.isOwnEntry &&=
      tile.entries.length === 1 &&
      tile.cell.members.length === 1 &&
      tile.cell.members[0] === (tile.entries[0] ?? 0) + 1;
  }

  groups(): Group[] {
    const shared = new SharedUnions();
    return [...this.gathered.values()].map((each) => ({
      ...each,
      identities: each.identities.toSorted(shared),
      entries: each.entries.toSorted(shared),
      spans: [each.change.spans],
    }));
  }
}

function mergeGroups(groups: readonly Group[], keyOf: (group: Group) => string): Group[] {
  const byKey = new Map<string, Group[]>();
  for (const group of groups) {
    const key = `${groupKeyOf(group.change, group.isLacking, group.identities[0] === ANONYMOUS)}|${keyOf(group)}`;
    valueAt(byKey, key, () => []).push(group);
  }
  return [...byKey.values()].flatMap((alike) => {
    const [first] = alike;
    if (!first || alike.length === 1) return alike;
    return {
      ...first,
      example: alike.reduce(
        (best, { example }) => (example.rank > best.rank ? example : best),
        first.example,
      ),
      identities: sortedUnion(alike.map(({ identities }) => identities)),
      entries: sortedUnion(alike.map(({ entries }) => entries)),
      attributes: new Set(alike.flatMap(({ attributes }) => [...attributes])),
      spans: alike.flatMap(({ spans }) => spans),
      isOwnEntry: alike.every(({ isOwnEntry }) => isOwnEntry),
    };
  });
}

/** A change to an attribute that the entries lack is kept only if someone may now add it, or no entry has it. */
function withoutIrrelevantAbsences(groups: readonly Group[], held: ReadonlySet<string>): Group[] {
  return groups.flatMap((group) => {
    if (!group.isLacking || group.change.gained.includes('add')) return group;
    const attributes = new Set([...group.attributes].filter((name) => !held.has(name)));
    return attributes.size > 0 ? { ...group, attributes } : [];
  });
}

function toFinding(
  group: Group,
  comparison: Comparison,
  wording: GroupNamer,
  kinds: ConnectionCases,
): ImpactFinding {
  const { population } = comparison;
  const { gained, lost, attributeCase, connections } = group.change;
  const { identity, position, attribute } = group.example;
  const as = population.nameOf(identity);
  const level: Level = gained.at(-1) ?? lost.at(-1) ?? 'read';
  const value =
    attributeCase.value === OWN_DN
      ? as
      : typeof attributeCase.value === 'string' && !isSecretName(attribute)
        ? attributeCase.value
        : undefined;
  return {
    kind: 'access',
    direction: directionOf(group.change),
    risk: riskOf(group, population.dns.length),
    sentence: describeAccessGroup(group, wording.where([...group.entries]), wording, kinds),
    ...wording.list(group.identities),
    entries: Array.from(group.entries, (each) => population.entryAt(each).dn),
    attributes: [...group.attributes],
    levels: group.change.undetermined ? [] : [...gained, ...lost],
    lines: comparison.lines(group.spans),
    example: comparison.example({
      kind: 'access',
      as,
      entry: population.entryAt(position).dn,
      attribute,
      level,
      value,
      connection: kinds.cases[connections[0] ?? 0],
    }),
  };
}

/** With `chosen`, only those attributes, whether or not an entry has them. */
export function* accessFindings(
  comparison: Comparison,
  wording: GroupNamer,
  kinds: ConnectionCases,
  chosen: readonly string[] | undefined,
): Generator<number, { findings: ImpactFinding[]; notes: string[] }> {
  const held = attributesInDataset(comparison);
  const notable = notableAttributes(comparison);
  const names = chosen ?? [...new Set([...held, ...notable])];
  const values = valueCases(comparison, names);
  const comparer = new AccessComparer(
    comparison,
    [...attributeCases(comparison, names), ...withoutUnchangedValues(comparison, values.cases)],
    kinds.cases,
  );
  const attributeSetAt = attributeSetsOf(comparison.population);
  const splits = new Map<AttributeCase, Map<string, [readonly string[], readonly string[]]>>();
  const gatherer = new ChangeGrouper(comparison.population);
  for (const changed of comparer.changedTiles({ markEntry: (position) => attributeSetAt(position).id })) {
    if (typeof changed === 'number') {
      yield changed;
      continue;
    }
    const attributeSet = attributeSetAt(changed.tile.entries[0] ?? 0);
    for (const change of changed.changes) {
      const { attributeCase } = change;
      const [has, lacks] = valueAt(
        valueAt(splits, attributeCase, () => new Map<string, [readonly string[], readonly string[]]>()),
        attributeSet.id,
        () => [
          attributeCase.names.filter((name) => chosen ?? attributeSet.names.has(name)),
          attributeCase.names.filter((name) => !chosen && !attributeSet.names.has(name) && notable.has(name)),
        ],
      );
      gatherer.add(changed.tile, change, has, false);
      gatherer.add(changed.tile, change, lacks, true);
    }
  }
  const numberOf = listNumberer();
  const byIdentities = (group: Group): string => `${group.isOwnEntry} ${numberOf(group.identities)}`;
  const byPlace = (group: Group): string =>
    `${group.isOwnEntry} ${[...group.attributes].sort().join()} ${numberOf(group.entries)}`;
  const relevant = withoutIrrelevantAbsences(gatherer.groups(), new Set(held));
  // Joining by place can leave groups with the same identities and attributes, one for each of many rules.
  const groups = mergeGroups(
    mergeGroups(mergeGroups(relevant, byIdentities), byPlace),
    (group) => `${byIdentities(group)} ${[...group.attributes].sort().join()}`,
  );
  const notes = [
    ...(values.skipped.length > 0
      ? [
          `Access to single values of ${values.skipped.join(', ')} is not compared, because a clause uses what its val pattern captures.`,
        ]
      : []),
    ...(comparer.undeterminedOnBothSides
      ? [
          `Some access is undetermined on both sides, so a change in it would not show. ${comparer.undeterminedOnBothSides}`,
        ]
      : []),
  ];
  return { findings: groups.map((group) => toFinding(group, comparison, wording, kinds)), notes };
}
