// Settings that change an answer for every client alike, and so need no comparing of identities.
import type { CurrentName } from '@/lib/config/catalog/names';
import { lastSetting } from '@/lib/config/model/settings';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Question } from '@/lib/simulator/questions';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { type BeforeAndAfter, type Comparison, onBothSides } from '../comparison';
import type { ImpactFinding } from '../types';
import { findingFrom } from './finding';
import { sampleOperation } from './sample-operation';

interface SettingEffect {
  readonly name: CurrentName;
  /** What holds in a database, or in the frontend. A change is a change of these words. */
  readonly describe: (database: SimulatedDatabase, value: string | undefined) => string;
  readonly question: (database: SimulatedDatabase) => Question;
}

const topOf = ({ suffixes }: SimulatedDatabase): string => suffixes[0] ?? '';
const searchAt = (base: string, scope: 'base' | 'one' = 'base'): Question => ({
  kind: 'search',
  base,
  scope,
  attributes: ['1.1'],
});

const OF_FRONTEND: readonly SettingEffect[] = [
  {
    name: 'defaultsearchbase',
    describe: (_, base) => `A search with an empty base now starts at ${base || 'the root'}.`,
    question: () => searchAt('', 'one'),
  },
  {
    name: 'referral',
    describe: (_, url) =>
      `A request for a DN that no database holds is now ${url ? `referred to ${url}` : 'refused'}.`,
    question: () => searchAt('cn=elsewhere'),
  },
  {
    name: 'schemadn',
    describe: ({ server }) => `Clients now find the schema at ${server.schemaDn}.`,
    question: () => ({ kind: 'search', base: '', scope: 'base', attributes: ['subschemaSubentry'] }),
  },
  {
    name: 'maxFilterDepth',
    describe: (_, depth = '1000') => `A filter may now be nested ${depth} deep.`,
    question: () => searchAt(''),
  },
];

const OF_DATABASES: readonly SettingEffect[] = [
  {
    name: 'add_content_acl',
    describe: (database) =>
      `Adding an entry to ${topOf(database)} ${database.isOn('add_content_acl') ? 'now' : 'no longer'} needs add on each of its attributes.`,
    question: (database) => sampleOperation(['add'], topOf(database), database.rootDn ?? ''),
  },
  {
    name: 'subordinate',
    describe: (database) =>
      `A search from above ${topOf(database)} ${database.isSubordinate ? 'now' : 'no longer'} covers it.`,
    question: (database) => searchAt(topOf(database)),
  },
  {
    name: 'updateref',
    describe: (database, url) =>
      `Changes to ${topOf(database)} are ${url ? `now referred to ${url}` : 'no longer referred by updateref'}.`,
    question: (database) => sampleOperation(['modify'], topOf(database), database.rootDn ?? ''),
  },
];

function findingsIn(
  comparison: Comparison,
  databases: BeforeAndAfter<SimulatedDatabase>,
  effects: readonly SettingEffect[],
): ImpactFinding[] {
  return effects.flatMap(({ name, describe, question }) => {
    const lines = onBothSides((side) => lastSetting(databases[side].section, name)?.directive);
    const { before, after } = onBothSides((side) => describe(databases[side], lines[side]?.args[0]?.value));
    if (before.toLowerCase() === after.toLowerCase()) return [];
    return findingFrom(comparison, question(databases.after), {
      kind: 'operation',
      direction: 'change',
      risk: 'medium',
      sentence: after,
      identities: [],
      lines: comparison.lines([onBothSides((side) => lines[side]?.span)]),
    });
  });
}

export function settingFindings(comparison: Comparison): ImpactFinding[] {
  const servers = onBothSides((side) => comparison.simulators[side].server);
  return [
    ...findingsIn(
      comparison,
      onBothSides((side) => servers[side].frontend),
      OF_FRONTEND,
    ),
    ...servers.after.databases.flatMap((after) => {
      const before = servers.before.databaseOf(topOf(after) as NormalDn);
      return before && topOf(before) === topOf(after)
        ? findingsIn(comparison, { before, after }, OF_DATABASES)
        : [];
    }),
  ];
}
