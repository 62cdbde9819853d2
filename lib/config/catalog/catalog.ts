import { type Release, RELEASES, isAtLeast } from '../release';
import { LDAP_DIRECTIVES } from './backends/ldap';
import { META_DIRECTIVES } from './backends/meta';
import { OTHER_BACKEND_DIRECTIVES } from './backends/other';
import { STORAGE_DIRECTIVES } from './backends/storage';
import { ACCESS_DIRECTIVES } from './core/access';
import { DATABASE_DIRECTIVES } from './core/database';
import { SERVER_DIRECTIVES } from './core/server';
import { STRUCTURE_DIRECTIVES } from './core/structure';
import { TLS_DIRECTIVES } from './core/tls';
import { TUNING_DIRECTIVES } from './core/tuning';
import { entriesOfGroup } from './define';
import type { AnyAttributeName, AttributeName } from './names';
import { ACCOUNT_OVERLAY_DIRECTIVES } from './overlays/accounts';
import { CACHE_OVERLAY_DIRECTIVES } from './overlays/cache';
import { CONTRIB_OVERLAY_DIRECTIVES } from './overlays/contrib';
import { GROUP_OVERLAY_DIRECTIVES } from './overlays/groups';
import { LOG_OVERLAY_DIRECTIVES } from './overlays/logs';
import { PROXY_OVERLAY_DIRECTIVES } from './overlays/proxy';
import { VALUE_OVERLAY_DIRECTIVES } from './overlays/values';
import type { CatalogEntry, DeleteEffect, Owner } from './types';

const GROUPS = [
  STRUCTURE_DIRECTIVES,
  SERVER_DIRECTIVES,
  TUNING_DIRECTIVES,
  TLS_DIRECTIVES,
  DATABASE_DIRECTIVES,
  ACCESS_DIRECTIVES,
  ...STORAGE_DIRECTIVES,
  ...LDAP_DIRECTIVES,
  ...META_DIRECTIVES,
  ...OTHER_BACKEND_DIRECTIVES,
  ...GROUP_OVERLAY_DIRECTIVES,
  ...VALUE_OVERLAY_DIRECTIVES,
  ...ACCOUNT_OVERLAY_DIRECTIVES,
  ...LOG_OVERLAY_DIRECTIVES,
  ...PROXY_OVERLAY_DIRECTIVES,
  ...CACHE_OVERLAY_DIRECTIVES,
  ...CONTRIB_OVERLAY_DIRECTIVES,
] as const;

/** The union of all rows as they are written. names.ts derives the types of names and values from it. */
export type CatalogRow = (typeof GROUPS)[number]['rows'][number];

/** Every directive of any release. `catalogOf` and the keyword tables give them as one release has them. */
export const CATALOG: readonly CatalogEntry[] = GROUPS.flatMap((group) => entriesOfGroup(group));

const positions = new Map(CATALOG.map((entry, index) => [entry, index]));

/** The attributes of a cn=config entry are read in this order, and those without a directive last. */
export function catalogOrder(entry: CatalogEntry | undefined): number {
  return (entry && positions.get(entry)) ?? CATALOG.length;
}

function shownAttribute(
  { attribute, attributeAliases, attributeRenamedIn }: CatalogEntry,
  release: Release,
): AttributeName | undefined {
  const hasFormerName = attribute && attributeRenamedIn && !isAtLeast(release, attributeRenamedIn);
  return hasFormerName ? (attributeAliases[0] as AttributeName) : attribute;
}

const withRenamedAttribute = new Map(
  CATALOG.filter(({ attributeRenamedIn }) => attributeRenamedIn).flatMap((entry) =>
    attributeNames(entry).map((name) => [name.toLowerCase(), entry] as const),
  ),
);

/** The name by which a release shows an attribute of cn=config, given any name of it. */
export function attributeInRelease(name: AnyAttributeName, release: Release): AnyAttributeName {
  const entry = withRenamedAttribute.get(name.toLowerCase());
  return (entry && shownAttribute(entry, release)) ?? name;
}

function asInRelease(entry: CatalogEntry, release: Release): CatalogEntry {
  const attribute = shownAttribute(entry, release);
  const repeats = entry.orderedSince && !isAtLeast(release, entry.orderedSince) ? 'yes' : entry.repeats;
  if (attribute === entry.attribute && repeats === entry.repeats) return entry;
  const attributeAliases = entry.attributeAliases.filter((alias) => alias !== attribute);
  const variant = { ...entry, attribute, attributeAliases, repeats };
  positions.set(variant, catalogOrder(entry));
  return variant;
}

const catalogs: Partial<Record<Release, readonly CatalogEntry[]>> = {};

/** The directives of a release, each with the attribute that its slapd shows. */
export function catalogOf(release: Release): readonly CatalogEntry[] {
  return (catalogs[release] ??= CATALOG.filter(({ releases }) => releases.includes(release)).map((entry) =>
    asInRelease(entry, release),
  ));
}

/** The directives of one owner in one release. */
export class KeywordTable {
  private readonly byKeyword = new Map<string, CatalogEntry>();
  private readonly byAttribute = new Map<string, CatalogEntry>();
  private readonly prefixed: readonly CatalogEntry[];

  constructor(readonly entries: readonly CatalogEntry[]) {
    this.prefixed = entries.filter((entry) => entry.prefix);
    // Backwards, so that the first entry with a name wins.
    for (const entry of entries.toReversed()) {
      for (const name of [entry.name, ...entry.aliases]) this.byKeyword.set(name.toLowerCase(), entry);
      for (const name of attributeNames(entry)) this.byAttribute.set(name.toLowerCase(), entry);
    }
  }

  keyword(keyword: string): CatalogEntry | undefined {
    const lower = keyword.toLowerCase();
    return (
      this.byKeyword.get(lower) ?? this.prefixed.find(({ prefix }) => prefix && lower.startsWith(prefix))
    );
  }

  attribute(name: string): CatalogEntry | undefined {
    return this.byAttribute.get(name.toLowerCase());
  }
}

export function attributeNames({ attribute, attributeAliases }: CatalogEntry): readonly string[] {
  return attribute ? [attribute, ...attributeAliases] : [];
}

const tables = new Map<string, KeywordTable>();
const NO_KEYWORDS = new KeywordTable([]);
const OWNERS = new Set(CATALOG.map(({ owner }) => `${owner.kind} ${owner.name}`));

export function keywordTable(kind: Owner['kind'], name: string, release: Release): KeywordTable {
  if (!OWNERS.has(`${kind} ${name}`)) return NO_KEYWORDS;
  const key = `${kind} ${name} ${release}`;
  const table =
    tables.get(key) ??
    new KeywordTable(catalogOf(release).filter(({ owner }) => owner.kind === kind && owner.name === name));
  tables.set(key, table);
  return table;
}

const coreTables: Partial<Record<Release, KeywordTable>> = {};

export function coreTable(release: Release): KeywordTable {
  return (coreTables[release] ??= keywordTable('core', 'core', release));
}

/** For an older keyword, the directive that replaced it, if the release has that one. */
export function successorOf({ owner, replacedBy }: CatalogEntry, release: Release): CatalogEntry | undefined {
  return replacedBy && keywordTable(owner.kind, owner.name, release).keyword(replacedBy);
}

/** The keywords that stand for an entry: its family, or else its name. */
export function keywordsOf(entry: CatalogEntry): readonly string[] {
  return entry.family ?? [entry.name];
}

const byAnyName = new Map<string, CatalogEntry[]>();
for (const entry of CATALOG) {
  for (const name of [entry.name, ...entry.aliases, ...(entry.family ?? []), ...attributeNames(entry)]) {
    byAnyName.set(name.toLowerCase(), [...(byAnyName.get(name.toLowerCase()) ?? []), entry]);
  }
}

/** The entries of any owner and release that have this keyword or cn=config attribute. */
export function entriesNamed(name: string): readonly CatalogEntry[] {
  return byAnyName.get(name.toLowerCase()) ?? [];
}

/** `2.4 and later`, `2.1 to 2.4` */
export function describeReleases({ releases }: Pick<CatalogEntry, 'releases'>): string {
  const [first, last] = [releases[0], releases.at(-1)];
  if (last === RELEASES.at(-1)) return `${first} and later`;
  return first === last ? `${first}` : `${first} to ${last}`;
}

export interface CompletionScope {
  readonly release: Release;
  /** The type of the database that the cursor is in. */
  readonly database?: string;
  /** The overlays of that database, and the global ones. */
  readonly overlays?: readonly string[];
}

/** The directives to offer for completion: those that are valid in this block, and are neither renamed nor ignored. */
export function entriesInScope({ release, database, overlays = [] }: CompletionScope): CatalogEntry[] {
  const owners = [
    ...overlays.map((name) => keywordTable('overlay', name, release)),
    ...(overlays.includes('translucent') ? [keywordTable('backend', 'ldap', release)] : []),
    keywordTable('backend', database ?? '', release),
    coreTable(release),
  ];
  const invalidScopes =
    database && database !== 'frontend' ? ['before-databases', 'backend'] : ['database', 'backend'];
  return owners.flatMap((table) =>
    table.entries.filter(
      (entry) =>
        !invalidScopes.includes(entry.scope) &&
        !isIgnored(entry, release) &&
        !table.keyword(entry.replacedBy ?? ''),
    ),
  );
}

/** Undefined where a delete does what leaving the line out does. */
export function deleteEffectIn(
  { removedWith, onDelete, onDeleteUntil }: CatalogEntry,
  release: Release,
): DeleteEffect | undefined {
  if (removedWith) return 'default-first';
  return onDeleteUntil && isAtLeast(onDeleteUntil[0], release) ? onDeleteUntil[1] : onDelete;
}

export function isIgnored({ ignoredSince }: CatalogEntry, release: Release): boolean {
  return !!ignoredSince && RELEASES.indexOf(release) >= RELEASES.indexOf(ignoredSince);
}
