// Finds the catalog entry of a keyword. Like slapd, it tries the core, then the backend, then the overlays.
import { type KeywordTable, coreTable, keywordTable } from '../catalog/catalog';
import { isDirective } from '../catalog/names';
import type { CatalogEntry } from '../catalog/types';
import type { Overlay } from '../model/types';
import { type Release, isAtLeast } from '../release';
import type { Resolved } from './apply';
import type { ConfigBuilder, OpenOverlay } from './builder';

/** The type of the database that an overlay keeps inside itself. */
export function innerBackend({ name, settings }: Overlay): string | undefined {
  if (name === 'translucent') return 'ldap';
  return name === 'pcache'
    ? settings.find(({ entry }) => isDirective(entry, 'pcache'))?.directive.args[0]?.value.toLowerCase()
    : undefined;
}

export const CACHE_PREFIX = 'pcache-';

export function takesCachePrefix({ cachePrefixCrashesSince }: CatalogEntry, release: Release): boolean {
  return !cachePrefixCrashesSince || !isAtLeast(release, cachePrefixCrashesSince);
}

interface KeywordSource {
  readonly table: KeywordTable;
  readonly overlay?: OpenOverlay;
}

function overlaySources(overlays: readonly OpenOverlay[], release: Release): KeywordSource[] {
  return overlays.toReversed().flatMap((overlay) => [
    { overlay, table: keywordTable('overlay', overlay.name, release) },
    { overlay, table: keywordTable('backend', innerBackend(overlay) ?? '', release) },
  ]);
}

/** The keyword tables of the current backend and overlays, in the order in which slapd tries them. */
export function sourcesInScope({ database, backend, global, release }: ConfigBuilder): KeywordSource[] {
  const type = database?.type ?? backend;
  return [
    ...(type === undefined ? [] : [{ table: keywordTable('backend', type, release) }]),
    ...overlaySources(database?.overlays ?? [], release),
    ...overlaySources(global.overlays, release),
  ];
}

export function resolveKeyword(builder: ConfigBuilder, keyword: string): Resolved | undefined {
  const core = coreTable(builder.release).keyword(keyword);
  if (core) return { entry: core, overlay: core.name === 'disabled' ? builder.overlay : undefined };
  const isForCache = keyword.toLowerCase().startsWith(CACHE_PREFIX);
  for (const { table, overlay } of sourcesInScope(builder)) {
    const isInner = isForCache && overlay?.name === 'pcache' && table.entries[0]?.owner.kind === 'backend';
    const entry = table.keyword(isInner ? keyword.slice(CACHE_PREFIX.length) : keyword);
    if (entry && (entry.scope === 'backend') === (!builder.database && !overlay)) return { entry, overlay };
  }
  return undefined;
}
