// Lints on what a database needs in order to work.
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Diagnostic, Fix } from '@/lib/config/diagnostic';
import { lineAfter } from '@/lib/config/edits';
import { lastSetting, settingsOf } from '@/lib/config/grammar';
import { indexGrammar } from '@/lib/config/grammars/storage';
import { selectDatabase } from '@/lib/config/model/select';
import type { Config, Database, Overlay } from '@/lib/config/model/types';
import { type Lint, warning } from '../lint';

/** Adds a line after the database's `directory`, where it can belong to no overlay. */
function adding(
  config: Config,
  database: Database,
  keyword: string,
  attribute: string,
  value: string,
): Fix[] | undefined {
  const anchor = lastSetting(database, 'directory')?.directive.span;
  const text = config.files.find(({ path }) => path === anchor?.file)?.text;
  if (!anchor || text === undefined) return undefined;
  const line = config.format === 'slapd.conf' ? `${keyword} ${value}` : `${attribute}: ${value}`;
  return [{ title: `Add "${line}"`, safe: false, edits: [lineAfter(text, anchor, line)] }];
}

export const defaultMdbSize: Lint = (config) =>
  config.databases
    .filter((database) => database.type === 'mdb' && !lastSetting(database, 'maxsize'))
    .map((database) =>
      warning(
        'default-mdb-size',
        database.span,
        'Without maxsize this database is full at 10 MB, and then every write fails.',
        adding(config, database, 'maxsize', 'olcDbMaxSize', '1073741824'),
      ),
    );

function logDatabaseOf({ databases }: Config, overlay: Overlay): Database | undefined {
  const suffix = lastSetting(overlay, 'logdb')?.value;
  return typeof suffix === 'string' ? selectDatabase(databases, suffix as NormalDn) : undefined;
}

export const syncprovIndexes: Lint = (config) => {
  const logs = new Set(
    config.databases.flatMap(({ overlays }) => overlays.map((overlay) => logDatabaseOf(config, overlay))),
  );
  return config.databases.flatMap((database) => {
    const provider = database.overlays.find(({ name }) => name === 'syncprov');
    if (!provider || !/^(mdb|bdb|hdb|wt)$/.test(database.type)) return [];
    const indexed = settingsOf(database, indexGrammar).flatMap(({ value }) =>
      value.kinds.includes('eq') ? value.attributes : [],
    );
    // A log is searched by entryCSN alone.
    const needed = logs.has(database) ? ['entryCSN'] : ['entryCSN', 'entryUUID'];
    const missing = needed.filter((name) => !indexed.some(({ type }) => type.name === name));
    if (missing.length === 0) return [];
    const message = `Without an eq index on ${missing.join(' and ')}, each replica that connects makes slapd read the whole database.`;
    return warning(
      'syncprov-index',
      provider.span,
      message,
      adding(config, database, 'index', 'olcDbIndex', `${missing.join(',')} eq`),
    );
  });
};

function missingDatabase({ databases }: Config, section: Database | Overlay, name: string): string | false {
  const suffix = lastSetting(section, name)?.value;
  return (
    typeof suffix === 'string' &&
    !selectDatabase(databases, suffix as NormalDn) &&
    `no database has the suffix that ${name} names`
  );
}

function isReadOnlyReplica(database: Database): boolean {
  const takesWrites = ['multiprovider', 'mirrormode'].some(
    (name) => lastSetting(database, name)?.value === true,
  );
  return !takesWrites && ['syncrepl', 'updatedn'].some((name) => lastSetting(database, name));
}

function overlayFailure(config: Config, database: Database, overlay: Overlay): string | false {
  if (overlay.name === 'syncprov')
    return lastSetting(database, 'lastmod')?.value === false
      ? 'syncprov needs lastmod to be on'
      : missingDatabase(config, overlay, 'syncprov-sessionlog-source');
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

function databaseFailure(config: Config, database: Database): string | false {
  if (/^(mdb|bdb|hdb|wt)$/.test(database.type))
    return !lastSetting(database, 'suffix') && 'this database has no suffix';
  if (database.type === 'ldif')
    return !lastSetting(database, 'directory') && 'this database has no directory';
  if (/^(async)?meta$/.test(database.type))
    return !lastSetting(database, 'uri') && 'this database has no target';
  return database.type === 'relay' && missingDatabase(config, database, 'relay');
}

export const startFailures: Lint = (config) => {
  // What is missing may stand in the part that was not read.
  if (config.diagnostics.some(({ code }) => code === 'missing-include' || code === 'incomplete-export'))
    return [];
  const failure = (span: Diagnostic['span'], cause: string | false): Diagnostic[] =>
    cause ? [warning('fails-at-start', span, `slapd will not start: ${cause}.`)] : [];
  return config.databases.flatMap((database) => [
    ...failure(database.span, databaseFailure(config, database)),
    ...database.overlays.flatMap((overlay) =>
      failure(overlay.span, overlayFailure(config, database, overlay)),
    ),
  ]);
};
