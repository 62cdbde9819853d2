// The definitions that each release of slapd ships. `scripts/schema-facts.ts` makes the table.
import table from './builtin-facts.json';

export const FACT_KINDS = ['objectidentifier', 'ldapsyntax', 'attributetype', 'objectclass'] as const;

/** Definitions as text, in the order in which they load. An `objectidentifier` is `name oid`. */
export interface SchemaFacts extends Readonly<Record<(typeof FACT_KINDS)[number], readonly string[]>> {
  /** What must be loaded first: other files for a file, and modules for a database. */
  readonly needs: readonly string[];
}

/** A definition that all the set's releases have, or a list of a definition followed by the releases that have it. */
export type StoredFact = string | readonly string[];

export interface StoredFacts extends Partial<Record<keyof SchemaFacts, readonly StoredFact[]>> {
  readonly releases: readonly string[];
}

/**
 * `system` is slapd itself. `files` are schema files without their extension, and `modules` all that the release
 * has, with schema or not. `databases` are types such as `mdb`, whose first database registers more.
 */
export type FactGroup = 'system' | 'files' | 'modules' | 'databases';

export type SlapdRelease = `2.${number}`;

const STORED: Readonly<Record<FactGroup, Readonly<Record<string, StoredFacts>>>> = table;
const TESTED_RELEASES = table.system.slapd.releases as [SlapdRelease, ...SlapdRelease[]];

export const NEWEST_TESTED_RELEASE = TESTED_RELEASES.at(-1) ?? TESTED_RELEASES[0];

/** The release whose facts are used for this one: itself, or the nearest that the table was made from. */
export function nearestTestedRelease(release: SlapdRelease): SlapdRelease {
  return TESTED_RELEASES.findLast((tested) => tested <= release) ?? TESTED_RELEASES[0];
}

function factsIn(stored: StoredFacts, release: string): SchemaFacts {
  const texts = (key: keyof SchemaFacts): string[] =>
    (stored[key] ?? []).flatMap((fact) =>
      typeof fact === 'string' ? fact : fact.includes(release, 1) ? fact.slice(0, 1) : [],
    );
  return {
    needs: texts('needs'),
    objectidentifier: texts('objectidentifier'),
    ldapsyntax: texts('ldapsyntax'),
    attributetype: texts('attributetype'),
    objectclass: texts('objectclass'),
  };
}

const groups = new Map<string, ReadonlyMap<string, SchemaFacts>>();

export function factsOf(group: FactGroup, release: SlapdRelease): ReadonlyMap<string, SchemaFacts> {
  const tested = nearestTestedRelease(release);
  const key = `${group} ${tested}`;
  const facts =
    groups.get(key) ??
    new Map(
      Object.entries(STORED[group])
        .filter(([, { releases }]) => releases.includes(tested))
        .map(([name, stored]) => [name, factsIn(stored, tested)]),
    );
  groups.set(key, facts);
  return facts;
}

/** The names that any release has. */
export function namesOfGroup(group: FactGroup): string[] {
  return Object.keys(STORED[group]);
}
