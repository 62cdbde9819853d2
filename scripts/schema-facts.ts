// Writes lib/ldap/schema/builtin-facts.json from slapd 2.4, 2.5 and 2.6: `npx tsx scripts/schema-facts.ts`.
// `npm test` unpacks those, and the package that has amavis's schema.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { diffArrays } from 'diff';
import { format, resolveConfig } from 'prettier';
import {
  FACT_KINDS,
  type FactGroup,
  type SchemaFacts,
  type StoredFact,
  type StoredFacts,
} from '@/lib/ldap/schema/facts';
import { AMAVIS_SCHEMA } from '@/testing/amavis/judge';
import {
  databaseFacts,
  fileFacts,
  installedBackends,
  installedModules,
  installedSchemas,
  moduleFacts,
  systemFacts,
} from '@/testing/installed-schema';

type Group = Record<string, SchemaFacts>;
type ReleaseFacts = Record<FactGroup, Group>;

const RELEASES = ['2.4', '2.5', '2.6'];
const ONE_RELEASE = '--one-release';

async function groupOf(names: string[], read: (name: string) => Promise<SchemaFacts>): Promise<Group> {
  const group: Group = {};
  for (const name of names) group[name] = await read(name);
  return group;
}

async function readInstalled(): Promise<ReleaseFacts> {
  const system = await systemFacts();
  const databases = Object.entries(await groupOf(installedBackends(), databaseFacts));
  return {
    // slapd's own syntaxes are code, in lib/ldap/matching/syntaxes.ts, so their OIDs are enough.
    system: { slapd: { ...system, ldapsyntax: system.ldapsyntax.map((text) => text.split(' ')[1] ?? '') } },
    files: {
      ...(await groupOf(installedSchemas(), fileFacts)),
      amavis: await fileFacts('amavis', AMAVIS_SCHEMA),
    },
    modules: await groupOf(installedModules(), (name) => moduleFacts(name, system)),
    databases: Object.fromEntries(
      databases.filter(([, facts]) => FACT_KINDS.some((kind) => facts[kind].length > 0)),
    ),
  };
}

/** The test helpers serve one release, which the environment chooses. */
function readRelease(release: string): ReleaseFacts {
  const output = execFileSync(
    process.execPath,
    [...process.execArgv, ...process.argv.slice(1), ONE_RELEASE],
    {
      env: { ...process.env, SLAPD_RELEASE: release },
      maxBuffer: 2 ** 26,
    },
  );
  return JSON.parse(output.toString()) as ReleaseFacts;
}

/** One list that holds each release's texts in their order, and a text that they share once. */
function mergeLists(lists: readonly (readonly [release: string, texts: readonly string[]])[]): StoredFact[] {
  let merged: string[][] = [];
  for (const [release, texts] of lists) {
    const earlier = merged;
    const changes = diffArrays(
      earlier.map(([text = '']) => text),
      [...texts],
    );
    merged = changes.flatMap(({ added, removed, value }) => {
      if (added) return value.map((text) => [text, release]);
      return earlier.splice(0, value.length).map((fact) => (removed ? fact : [...fact, release]));
    });
  }
  return merged.map((fact) => (fact.length > lists.length ? (fact[0] ?? '') : fact));
}

function mergeGroup(all: ReadonlyMap<string, ReleaseFacts>, group: FactGroup): Record<string, StoredFacts> {
  const names = new Set([...all.values()].flatMap((facts) => Object.keys(facts[group])));
  return Object.fromEntries(
    [...names].sort().map((name) => {
      const having = [...all].flatMap(
        ([
          release,
          {
            [group]: { [name]: facts },
          },
        ]) => (facts ? { release, facts } : []),
      );
      const lists = (['needs', ...FACT_KINDS] as const)
        .map((key) => [key, mergeLists(having.map(({ release, facts }) => [release, facts[key]]))] as const)
        .filter(([, list]) => list.length > 0);
      return [name, { releases: having.map(({ release }) => release), ...Object.fromEntries(lists) }];
    }),
  );
}

if (process.argv.includes(ONE_RELEASE)) process.stdout.write(JSON.stringify(await readInstalled()));
else {
  const all = new Map(RELEASES.map((release) => [release, readRelease(release)]));
  const groups = ['system', 'files', 'modules', 'databases'] as const;
  const table = Object.fromEntries(groups.map((group) => [group, mergeGroup(all, group)]));
  const file = new URL('../lib/ldap/schema/builtin-facts.json', import.meta.url);
  writeFileSync(
    file,
    await format(JSON.stringify(table), { ...(await resolveConfig(file)), parser: 'json' }),
  );
}
