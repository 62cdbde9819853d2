import { isWithin, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { bareModuleName } from '../catalog/modules';
import { type DirectiveName, isDirective } from '../catalog/names';
import { SANDBOX_OVERLAYS } from '../catalog/sandbox';
import { isServing } from '../model/select';
import { lastSetting } from '../model/settings';
import type { Config, Database } from '../model/types';
import type { Release } from '../release';
import { line, formatDirective, SandboxRefusal } from './lines';
import type { SandboxNote } from './notes';
import { selectForSandbox, type KeptStatement, type SandboxSelection } from './select';

const MAX_DATABASE_BYTES = String(2 ** 31);
/** These identify the database, and must come before any directive that refers to it. */
const OPENING: readonly DirectiveName[] = ['hidden', 'disabled', 'suffix', 'subordinate', 'rootdn'];

export interface SandboxConfigOptions {
  /**
   * `browse` gives one administrator all rights, the monitor and cn=config.
   * The checks leave the policy as it is; `check-bind` also gives no rootdn a password that it lacks.
   */
  readonly purpose: 'browse' | 'check' | 'check-bind';
  readonly password: string;
  /** Each overlay and backend module of the installed slapd, with its file unless it is compiled in. */
  readonly modules: Readonly<Record<string, string | null>>;
  /** Of the installed slapd, if that may differ from the configuration's. */
  readonly release?: Release;
}

export interface SandboxConfig {
  /** A slapd.conf whose paths are relative to the sandbox's folder. */
  readonly text: string;
  readonly adminDn: string;
  readonly databases: readonly { readonly source: Database; readonly folder: string }[];
  readonly notes: readonly SandboxNote[];
}

interface Admin {
  readonly dn: string;
  readonly database: Database;
}

function hasOwnRootDn({ rootDn, suffixes }: Database): boolean {
  return rootDn !== undefined && suffixes.some((suffix) => isWithin(rootDn, suffix));
}

function chooseAdmin(databases: readonly Database[]): Admin {
  const serving = databases.filter((each) => each.suffixes.length > 0 && isServing(each));
  // An access log or a subordinate comes before the main database.
  const database = serving.findLast(hasOwnRootDn) ?? serving.at(-1);
  if (!database) throw new SandboxRefusal('A sandbox needs a database that holds entries, such as mdb.');
  if (database.rootDn && hasOwnRootDn(database)) return { database, dn: database.rootDn };
  return {
    database,
    dn: database.suffixes[0] === ROOT_DN ? 'cn=sandbox' : `cn=sandbox,${database.suffixes[0]}`,
  };
}

function overlayNames(statements: readonly KeptStatement[]): string[] {
  return statements
    .filter(({ entry }) => entry.name === 'overlay')
    .map(({ directive }) => directive.args[0]?.value.toLowerCase() ?? '');
}

function isRule({ entry }: KeptStatement): boolean {
  return entry.name === 'access';
}

function formatStatements(statements: readonly KeptStatement[]): string[] {
  return statements.map((statement) =>
    statement.entry.name === 'overlay'
      ? line('overlay', ...overlayNames([statement]))
      : formatDirective(statement.entry, statement.directive),
  );
}

class SandboxConfigWriter {
  readonly admin: Admin;
  private readonly modules: ReadonlySet<string>;

  constructor(
    config: Config,
    private readonly selection: SandboxSelection,
    private readonly options: SandboxConfigOptions,
  ) {
    this.admin = chooseAdmin(selection.databases);
    // A module that is only loaded still brings its schema.
    const loaded = config.statements
      .filter(({ entry }) => entry?.name === 'moduleload')
      .map(({ directive }) => bareModuleName(directive.args[0]?.value ?? ''))
      .filter((name) => SANDBOX_OVERLAYS.has(name) && name in options.modules);
    const overlays = [...loaded, ...overlayNames(selection.kept)];
    const guard = overlays.includes('ppolicy') ? ['constraint'] : [];
    this.modules = new Set(['back_mdb', 'back_monitor', ...overlays, ...guard]);
  }

  global(): string[] {
    const own = this.selection.kept.filter(({ entry, database }) => !database || entry.scope === 'global');
    const isSchema = ({ entry }: KeptStatement): boolean =>
      entry.form === 'verbatim' || isDirective(entry, 'objectidentifier', 'attributeoptions');
    const files = [...this.modules].flatMap((name) => this.options.modules[name] ?? []);
    return [
      line('loglevel', '0'),
      // A deployment loads a module by its name, and slapd's default folder may be another installation's.
      ...files.slice(0, 1).map((file) => line('modulepath', file.slice(0, file.lastIndexOf('/')))),
      ...files.map((file) => line('moduleload', file)),
      ...formatStatements(own.filter(isSchema)),
      ...this.adminRule(own, false),
      ...formatStatements(own.filter((statement) => !isSchema(statement))),
    ];
  }

  database(source: Database, folder: string): string[] {
    const own = this.selection.kept.filter(
      ({ entry, database }) => database === source && entry.scope !== 'global',
    );
    const opening = OPENING.flatMap((name) => own.filter(({ entry }) => entry.name === name));
    return [
      line('database', 'mdb'),
      ...formatStatements(opening),
      ...this.root(source),
      ...[line('directory', folder), line('maxsize', MAX_DATABASE_BYTES), line('dbnosync')],
      ...(this.isForBrowsing ? [line('limits', this.adminClause, 'size=unlimited', 'time=unlimited')] : []),
      ...this.adminRule(own, true),
      ...formatStatements(own.filter((statement) => !opening.includes(statement))),
      ...this.checkModuleConstraint(own),
    ];
  }

  /**
   * Whoever writes to cn=config can run code on the host. So it takes writes only over the socket in the
   * sandbox's private folder, whose strength slapd counts as 71, and only deployments use that.
   */
  ownDatabases(): string[] {
    if (!this.isForBrowsing) return [];
    const adminOnly = [line('rootdn', this.admin.dn), line('access', 'to', '*', 'by', '*', 'none')];
    return [
      line('database', 'monitor'),
      ...adminOnly,
      line('database', 'config'),
      ...adminOnly,
      line('security', 'update_transport=71'),
    ];
  }

  private get isForBrowsing(): boolean {
    return this.options.purpose === 'browse';
  }

  private get adminClause(): string {
    return `dn.exact=${this.admin.dn}`;
  }

  private root(source: Database): string[] {
    const password = line('rootpw', this.options.password);
    if (this.options.purpose === 'check-bind') return lastSetting(source, 'rootpw') ? [password] : [];
    if (hasOwnRootDn(source)) return [password];
    return this.isForBrowsing && source === this.admin.database
      ? [line('rootdn', this.admin.dn), password]
      : [];
  }

  /** Goes before a section's own rules. Where slapd's default of read for all applied, it is spelt out. */
  private adminRule(section: readonly KeptStatement[], isDatabase: boolean): string[] {
    if (!this.isForBrowsing) return [];
    const rule = (others: string): string[] => [
      line('access', 'to', '*', 'by', this.adminClause, 'manage', 'by', '*', others),
    ];
    if (section.some(isRule)) return rule('break');
    const hasGlobalRules = this.selection.kept.some((each) => !each.database && isRule(each));
    return isDatabase && !hasGlobalRules ? rule('read') : [];
  }

  /** Before 2.6, slapd loads whatever library a policy entry names. */
  private checkModuleConstraint(section: readonly KeptStatement[]): string[] {
    if (!this.modules.has('ppolicy')) return [];
    const rule = line('constraint_attribute', 'pwdCheckModule', 'regex', '^$');
    return overlayNames(section).includes('constraint') ? [rule] : [line('overlay', 'constraint'), rule];
  }
}

/** Writes a workspace's configuration anew, so that it touches nothing outside its own folder. */
export function writeSandboxConfig(config: Config, options: SandboxConfigOptions): SandboxConfig {
  const selection = selectForSandbox(config, {
    release: options.release ?? config.release,
    modules: Object.keys(options.modules),
    keepsBindRestrictions: options.purpose !== 'browse',
  });
  const writer = new SandboxConfigWriter(config, selection, options);
  const databases = selection.databases.map((source, index) => ({ source, folder: `data-${index + 1}` }));
  const lines = [
    ...writer.global(),
    ...databases.flatMap(({ source, folder }) => writer.database(source, folder)),
    ...writer.ownDatabases(),
  ];
  return { text: `${lines.join('\n')}\n`, adminDn: writer.admin.dn, databases, notes: selection.notes };
}
