import { selectDatabase } from '@/lib/config/model/select';
import { hasSetting, isOn, lastSetting } from '@/lib/config/model/settings';
import type { Config, Database, Overlay } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import { type Finding, defineLint } from '../../lint';
import { logDatabaseOf } from './log-database';

function missingDatabase(
  { databases, piece }: Config,
  section: Database | Overlay,
  name: 'logdb' | 'relay' | 'syncprov-sessionlog-source',
): string | false {
  const suffix = lastSetting(section, name)?.value;
  return (
    !piece &&
    suffix !== undefined &&
    !selectDatabase(databases, suffix) &&
    `no database has the suffix that ${name} names`
  );
}

function isReadOnlyReplica(database: Database): boolean {
  return hasSetting(database, 'syncrepl', 'updatedn') && !isOn(database, 'multiprovider');
}

function overlayFailure(config: Config, database: Database, overlay: Overlay): string | false {
  if (overlay.name === 'syncprov')
    return lastSetting(database, 'lastmod')?.value === false
      ? 'syncprov needs lastmod to be on'
      : missingDatabase(config, overlay, 'syncprov-sessionlog-source');
  if (overlay.name === 'dynlist')
    return (
      !config.piece &&
      !config.diagnostics.some(({ code }) => code === 'unknown-module') &&
      !hasSetting(overlay, 'dynlist-attrset', 'dynlist-attrpair') &&
      !config.schema.objectClass('groupOfURLs') &&
      'without dynlist-attrset, dynlist needs the class groupOfURLs of the dyngroup schema'
    );
  if (overlay.name === 'dds')
    return (
      lastSetting(overlay, 'dds-state')?.value !== false &&
      isReadOnlyReplica(database) &&
      'dds cannot run on a replica'
    );
  if (overlay.name !== 'accesslog') return false;
  if (!lastSetting(overlay, 'logdb')) return 'accesslog needs a logdb line';
  if (logDatabaseOf(config, overlay) === database)
    return 'the log cannot be kept in the database that it records';
  return missingDatabase(config, overlay, 'logdb');
}

function globalOverlayFailure(config: Config, overlay: Overlay): string | false {
  if (overlay.name !== 'accesslog') return false;
  return lastSetting(overlay, 'logdb')
    ? missingDatabase(config, overlay, 'logdb')
    : 'accesslog needs a logdb line';
}

function databaseFailure(config: Config, database: Database): string | false {
  if (/^(mdb|bdb|hdb|wt)$/.test(database.type))
    return !lastSetting(database, 'suffix') && 'this database has no suffix';
  if (database.type === 'ldif')
    return !lastSetting(database, 'directory') && 'this database has no directory';
  if (/^(async)?meta$/.test(database.type))
    return !config.piece && !lastSetting(database, 'uri') && 'this database has no target';
  return database.type === 'relay' && missingDatabase(config, database, 'relay');
}

export const failsAtStart = defineLint({
  code: 'fails-at-start',
  topic: 'operation',
  title: 'slaptest -u accepts it, but slapd will not start',
  reason:
    '`slaptest -u` accepts the file, but slapd stops when it opens the database: it has no suffix or no meta target, `syncprov` runs with `lastmod off`, `dds` runs on a replica, `dynlist` lacks the `dyngroup` schema, or the database that `logdb`, `relay` or `syncprov-sessionlog-source` names is missing.',
  check({ config }) {
    // What is missing may be in the part that was not read.
    if (config.diagnostics.some(({ code }) => code === 'missing-include' || code === 'incomplete-export'))
      return [];
    const failure = (span: Span, cause: string | false): Finding[] =>
      cause ? [{ span, message: `slapd will not start: ${cause}.` }] : [];
    const ofGlobalOverlays = config.piece
      ? []
      : config.global.overlays.flatMap((overlay) =>
          failure(overlay.span, globalOverlayFailure(config, overlay)),
        );
    const ofDatabases = config.databases
      .filter(({ isPartial }) => !isPartial)
      .flatMap((database) => [
        ...failure(database.span, databaseFailure(config, database)),
        ...database.overlays.flatMap((overlay) =>
          failure(overlay.span, overlayFailure(config, database, overlay)),
        ),
      ]);
    return [...ofGlobalOverlays, ...ofDatabases];
  },
});
