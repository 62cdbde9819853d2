// The whole directory's access as a table: rows that people know, and columns of branches and attributes.
import { addCount, memoize, valueAt } from '@/lib/base/memo';
import { listed } from '@/lib/base/sentence';
import { scaled } from '@/lib/base/steps';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Simulator } from '@/lib/simulator/simulator';
import { assumptionAboutExporter } from '@/lib/simulator/stored/hidden-values';
import type { Traffic } from '@/lib/traffic/digest-schema';
import type { Population } from '../../partition/population';
import { Identities } from '../identities';
import { type AttributeKind, attributeKindsOf } from './survey/attribute-kinds';
import { everyConnection } from './survey/connection-kinds';
import { attributesOfBranch } from './table/branch-attributes';
import { Branches } from './table/branches';
import { surveyCells } from './table/cells';
import { type Column, columnsOf, mayStandAlone } from './table/columns';
import { GrantWriter, type WordedRight } from './table/grant-writer';
import { rightsOf } from './table/rights';
import { ANONYMOUS_ROW, type Row, USERS_ROW } from './table/rows';
import type { Grant, GrantTable, ReviewRow } from './types';
import { type PlacedGrant, withUnusedLevels } from './usage';

export interface GrantTableOptions {
  /** Those over every connection, with `as`, if they are known already. */
  readonly identities?: Identities;
  /** Keeps to one identity, with all that it has. The empty DN is anonymous. */
  readonly as?: string;
  readonly traffic?: Traffic;
  /** Further attributes to put first. */
  readonly sensitive?: readonly string[];
  /** See the partition's option. */
  readonly maxExceptions?: number;
}

const ROW_ORDER: readonly ReviewRow['kind'][] = [
  'anonymous',
  'users',
  'self',
  'rootdn',
  'group',
  'service',
  'exception',
];

function reviewRows(rows: readonly Row[], grants: readonly Grant[], population: Population): ReviewRow[] {
  const labels = new Map<string, number>();
  for (const { label } of rows) addCount(labels, label, 1);
  const identitiesOf = ({ id, members = new Set(), isMixed }: Row): string[] =>
    isMixed
      ? [
          ...new Set(
            [...new Set(grants.filter(({ row }) => row === id).map(({ identities }) => identities))].flatMap(
              (dns) => dns ?? [],
            ),
          ),
        ]
      : Array.from(Uint32Array.from(members).sort(), (identity) => population.nameOf(identity));
  const collator = new Intl.Collator('en', { numeric: true });
  const rankOf = ({ id, kind }: ReviewRow): number => 2 * ROW_ORDER.indexOf(kind) + (id === 'self' ? 0 : 1);
  return rows
    .map((row) => ({
      id: row.id,
      kind: row.kind,
      label: labels.get(row.label) === 1 ? row.label : (row.longLabel ?? row.label),
      identities: identitiesOf(row),
      ...(row.relations && { relations: row.relations }),
    }))
    .sort((a, b) => rankOf(a) - rankOf(b) || collator.compare(a.label, b.label));
}

function notesOnData({ population, standIns }: Identities, unknownNames: readonly string[]): string[] {
  const { server } = population;
  return [
    server.dataset.isPartial && 'The dataset was cut short, so there may be more identities and entries.',
    assumptionAboutExporter(server),
    standIns.size > 0 &&
      `Identities without an entry that a rule covers are tried as ${listed([...standIns])}.`,
    unknownNames.length > 0 && `The schema has no ${listed(unknownNames, 'or')}, though named as sensitive.`,
    'An attribute that no entry of a branch has may be left out there. One that only slapd sets cannot be written, whatever its column says.',
  ].filter((note) => typeof note === 'string');
}

/** Throws `BadQuestion` for a bad `as`. */
export function* grantTable(
  simulator: Simulator,
  options: GrantTableOptions = {},
): Generator<number, GrantTable> {
  const { server, resolver } = simulator;
  const { sensitive: names = [], traffic, maxExceptions } = options;
  const sensitive = new Set(names.flatMap((name) => server.schema.describe(name) ?? []));
  const as = options.as === undefined ? undefined : resolver.dn('as', options.as);
  const connections = everyConnection(server);
  const identities = options.identities ?? new Identities(server, connections.cases, as ? [as] : []);
  const { population } = identities;
  yield 0.05;
  const branches = new Branches(simulator);
  const attributes = branches.all.map((branch) =>
    attributesOfBranch(identities, branches, branch, sensitive),
  );
  const asked = attributes.map(({ listed, allowed }) => [...listed, ...allowed]);
  const { kinds, notes: onValues } = attributeKindsOf(simulator, [...new Set(asked.flat())], (each) =>
    mayStandAlone(each, sensitive),
  );
  const kindsByName = new Map(kinds.flatMap((kind) => kind.names.map((name) => [name, kind] as const)));
  const kindOf = ({ name }: AttributeDescription): AttributeKind => kindsByName.get(name) as AttributeKind;
  yield 0.1;
  const askedKinds = asked.map((each) => new Set(each.map(kindOf)));
  const end = traffic ? 0.5 : 1;
  const steps = surveyCells(identities, as === undefined ? identities.all : population.numbersOf([as]), {
    entries: branches.all.flatMap(({ positions }) => positions),
    entryAt: branches.entryAt,
    areaOf: branches.numberAt,
    kinds,
    isAsked: (kind, branch) => !!askedKinds[branch]?.has(kind),
    connections: connections.cases,
    maxExceptions,
  });
  const { cellsAt, notes: onActing } = yield* scaled(steps, 0.15, 0.8 * end);

  const writer = new GrantWriter(population, branches, connections);
  const columns: Column[] = [];
  const placed: PlacedGrant[] = [];
  for (const [number, branch] of branches.all.entries()) {
    const rightsAt = memoize((kind: AttributeKind): WordedRight[] => {
      const cells = cellsAt(number, kind);
      return [...cells.byRow.values()].flatMap(rightsOf).map((right) => writer.word(right, branch, cells));
    });
    for (const kind of askedKinds[number] ?? []) {
      rightsAt(kind);
      yield (0.8 + (0.2 * number) / branches.all.length) * end;
    }
    const contents = new Map<string, number>();
    const contentOf = memoize((kind: AttributeKind) => {
      const rights = rightsAt(kind);
      const key = rights
        .map((each) => each.key)
        .sort()
        .join('\n');
      return valueAt(contents, key, () => contents.size);
    });
    const own = branch.positions.length > 0 ? attributes[number] : undefined;
    for (const column of own ? columnsOf(branch, own, sensitive, kindOf, contentOf) : []) {
      columns.push(column);
      const alike = new Map<string, WordedRight[]>();
      for (const each of column.kinds.flatMap(rightsAt)) valueAt(alike, each.key, () => []).push(each);
      for (const [first, ...others] of alike.values()) {
        if (!first) continue;
        const { kind } = first.right.pieces[0].layer;
        const attribute =
          kind.names.find((name) => column.shown.attributes.includes(name)) ?? kind.attribute.name;
        const rights = [first, ...others].map(({ right }) => right);
        placed.push({
          grant: writer.grantOf(first, rights, column.shown.id, attribute),
          right: first.right,
          branch: number,
          column: column.shown,
        });
      }
    }
  }
  const usage =
    traffic && (yield* scaled(withUnusedLevels(simulator, traffic, population, branches, placed), end, 1));
  const grants = usage?.grants ?? placed.map(({ grant }) => grant);
  const always = as === undefined ? [ANONYMOUS_ROW, USERS_ROW] : [as ? USERS_ROW : ANONYMOUS_ROW];
  return {
    rows: reviewRows(
      [...new Set([...always, ...placed.map(({ right }) => right.pieces[0].row)])],
      grants,
      population,
    ),
    columns: columns.sort((a, b) => a.rank - b.rank).map(({ shown }) => shown),
    grants,
    connections: connections.cases,
    notes: [
      ...connections.notes,
      ...onValues,
      ...onActing,
      ...(usage?.notes ?? []),
      ...branches.notes,
      ...notesOnData(
        identities,
        names.filter((name) => !server.schema.describe(name)),
      ),
    ],
  };
}
