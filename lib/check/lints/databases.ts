// Lints on what a database needs in order to work.
import type { NormalDn } from '@/lib/ldap/normal-dn';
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

function overlayFailure(config: Config, database: Database, overlay: Overlay): string | false {
  if (overlay.name === 'syncprov')
    return lastSetting(database, 'lastmod')?.value === false && 'syncprov needs lastmod to be on';
  if (overlay.name !== 'accesslog') return false;
  const setting = lastSetting(overlay, 'logdb');
  if (!setting) return 'accesslog needs a logdb line';
  const log = logDatabaseOf(config, overlay);
  if (log === database) return 'the log cannot be kept in the database that it records';
  return !log && setting.value !== undefined && 'no database has the suffix that logdb names';
}

export const startFailures: Lint = (config) => {
  // What is missing may stand in the part that was not read.
  if (config.diagnostics.some(({ code }) => code === 'missing-include' || code === 'incomplete-export'))
    return [];
  const failure = (span: Diagnostic['span'], cause: string | false): Diagnostic[] =>
    cause ? [warning('fails-at-start', span, `slapd will not start: ${cause}.`)] : [];
  return config.databases.flatMap((database) => [
    ...failure(
      database.span,
      /^(mdb|bdb|hdb|wt)$/.test(database.type) &&
        !lastSetting(database, 'suffix') &&
        'this database has no suffix',
    ),
    ...database.overlays.flatMap((overlay) =>
      failure(overlay.span, overlayFailure(config, database, overlay)),
    ),
  ]);
};
