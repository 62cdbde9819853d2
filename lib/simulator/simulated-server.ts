import { memoize } from '@/lib/base/memo';
import type { CurrentName } from '@/lib/config/catalog/names';
import type { Level } from '@/lib/config/grammars/access/privileges';
import type { AccessClause } from '@/lib/config/grammars/access/types';
import { CONFIG_SUFFIX, findDatabase, findSuperior, holdsDn, isServing } from '@/lib/config/model/select';
import { type SwitchName, hasSetting, isOn, lastSetting } from '@/lib/config/model/settings';
import type { Config, Database, Section } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import { Dataset } from '@/lib/ldap/dataset/dataset';
import { type NormalDn, ROOT_DN, parentDn, prettyDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { AccessRequest } from './access/request';
import { RuleList } from './access/rule-list';
import { type OverlayStack, overlayStackOf } from './overlays/models';
import { Unknown } from './truth';

/** The backends that keep entries themselves and check access in full. */
const STORING_BACKENDS = new Set(['mdb', 'bdb', 'hdb', 'ldbm', 'wt', 'ldif']);

/** A database as the simulator sees it. The frontend, which answers for the root DSE, has no `database`. */
export class SimulatedDatabase {
  private compiledRules: RuleList | undefined;
  private overlayStack: OverlayStack | undefined;
  readonly rootDn: NormalDn | undefined;
  readonly suffixes: readonly NormalDn[];
  readonly isSubordinate: boolean;
  readonly keepsEntries: boolean;

  constructor(
    readonly server: SimulatedServer,
    readonly definition: Database | undefined,
  ) {
    this.rootDn = definition?.rootDn || (definition?.type === 'config' ? CONFIG_SUFFIX : undefined);
    this.suffixes = definition?.suffixes ?? [];
    this.isSubordinate = !!definition && hasSetting(definition, 'subordinate');
    this.keepsEntries = !!definition && STORING_BACKENDS.has(definition.type);
  }

  get section(): Section {
    return this.definition ?? this.server.config.global;
  }

  /** The line to point at when slapd's default applies. */
  get span(): Span {
    return this.definition?.span ?? this.server.firstLine;
  }

  get label(): string {
    return this.definition
      ? `the ${this.definition.type} database "${this.suffixes[0] ?? ''}"`
      : 'the frontend';
  }

  get rules(): RuleList {
    return (this.compiledRules ??= new RuleList(this));
  }

  get overlays(): OverlayStack {
    return (this.overlayStack ??= overlayStackOf(this));
  }

  /** A DN as the configuration spells it. */
  dnAsWritten(
    directive: CurrentName,
    otherwise: string,
    block: Pick<Section, 'settings'> = this.section,
  ): string {
    const written = lastSetting(block, directive)?.directive.args[0]?.value;
    const pretty = prettyDn(written ?? otherwise, this.server.schema);
    return pretty.ok ? pretty.value : otherwise;
  }

  /** The line of a directive in this database, or else the database's own. */
  lineOf(name: CurrentName): Span {
    return lastSetting(this.section, name)?.directive.span ?? this.span;
  }

  isOn(name: SwitchName): boolean {
    return isOn(this.section, name);
  }

  holds(dn: NormalDn): boolean {
    return holdsDn(this, dn);
  }
}

/** Hears what the access rules are asked while a question is answered. */
export interface AccessWatcher {
  /** Each clause that matches, also one that only passes on with `break` or `continue`. */
  readonly onClause?: (clause: AccessClause) => void;
  /** `onClause` need not hear of a bare `by * break`, so rules that do no more may be skipped. */
  readonly ignoresBareBreaks?: boolean;
  /** Each check of an operation that passes. */
  readonly onGranted?: (request: AccessRequest, level: Level | 'increment') => void;
}

const FEW_DATABASES = 32;

/** A configuration together with its entries. */
export class SimulatedServer {
  readonly schema: Schema;
  readonly firstLine: Span;
  readonly frontend: SimulatedDatabase;
  /** Those that answer requests, in the order that slapd tries them. */
  readonly databases: readonly SimulatedDatabase[];
  /** The entries that a kept change may or may not have changed. */
  readonly doubts = new Map<NormalDn, Unknown>();
  watcher: AccessWatcher | undefined = undefined;
  private readonly positionBySuffix = new Map<NormalDn, number>();

  constructor(
    readonly config: Config,
    /** An operation that writes puts a branch here while it runs. */
    public dataset = new Dataset(config.schema),
  ) {
    this.schema = config.schema;
    this.firstLine = { file: config.files[0]?.path ?? '', start: 0, end: 0 };
    this.frontend = new SimulatedDatabase(this, undefined);
    // cn=config exists whether or not the file mentions it, and comes first.
    const configDatabase = config.databases.find(({ type }) => type === 'config') ?? {
      type: 'config',
      span: this.firstLine,
      suffixes: [CONFIG_SUFFIX],
      settings: [],
      overlays: [],
    };
    this.databases = [...new Set([configDatabase, ...config.databases])]
      .filter(isServing)
      .map((definition) => new SimulatedDatabase(this, definition));
    this.databases.forEach(({ suffixes }, position) => {
      for (const suffix of suffixes)
        if (!this.positionBySuffix.has(suffix)) this.positionBySuffix.set(suffix, position);
    });
  }

  /** The database that holds a DN. */
  databaseOf(dn: NormalDn): SimulatedDatabase | undefined {
    return findDatabase(this.candidatesFor(dn), dn);
  }

  /** Whether a DN in normal form is the rootdn of any database. */
  isRootDn(dn: string): boolean {
    return this.databases.some(({ rootDn }) => rootDn === dn);
  }

  /** The databases that may hold a DN, in order. Trying all would be quadratic in a large file. */
  private candidatesFor(dn: NormalDn): readonly SimulatedDatabase[] {
    if (this.databases.length <= FEW_DATABASES) return this.databases;
    const positions = [this.positionBySuffix.get(ROOT_DN)];
    for (let above = dn; above !== ROOT_DN; above = parentDn(above))
      positions.push(this.positionBySuffix.get(above));
    return positions
      .filter((position) => position !== undefined)
      .sort((a, b) => a - b)
      .flatMap((position) => this.databases[position] ?? []);
  }

  /** The database that takes a search: a subordinate one leaves that to the one it is glued to. */
  superiorOf(dn: NormalDn): SimulatedDatabase | undefined {
    return findSuperior(this.databases, dn);
  }

  /** The database whose rules decide access to an entry. */
  accessDatabaseOf(dn: NormalDn): SimulatedDatabase {
    return (dn === ROOT_DN || dn === this.schemaDn ? undefined : this.databaseOf(dn)) ?? this.frontend;
  }

  get schemaDn(): NormalDn {
    return (this.knownSchemaDn ??=
      lastSetting(this.config.global, 'schemadn')?.value ?? ('cn=subschema' as NormalDn));
  }

  private knownSchemaDn: NormalDn | undefined;

  /** The entry; undefined if it does not exist; unknown if the data does not cover that part of the tree. */
  lookUp(dn: NormalDn): Entry | undefined | Unknown {
    const database = dn === ROOT_DN ? undefined : this.databaseOf(dn);
    if (!database) return undefined;
    const entry = (this.doubts.size > 0 && this.doubts.get(dn)) || this.dataset.get(dn);
    if (entry) return entry;
    if (this.dataset.isPartial) return new Unknown(`The dataset was cut short and has no ${dn}.`);
    if (this.nearestAbove(dn, database) || database.suffixes.some((top) => this.dataset.wasRemoved(top)))
      return undefined;
    return new Unknown(`The dataset does not cover ${dn}, which would be in ${database.label}.`);
  }

  watching<T>(watcher: AccessWatcher, ask: () => T): T {
    this.watcher = watcher;
    try {
      return ask();
    } finally {
      this.watcher = undefined;
    }
  }

  doubt(dn: NormalDn, reason: string): void {
    this.doubts.set(dn, new Unknown(reason));
    this.dataset.revision = {};
  }

  /** Like `memoize`, for what depends on the entries. */
  memoizeUntilChange<K, V>(compute: (key: K) => V): (key: K) => V {
    let { revision } = this.dataset;
    let remembered = memoize(compute);
    return (key) => {
      if (revision !== this.dataset.revision)
        [revision, remembered] = [this.dataset.revision, memoize(compute)];
      return remembered(key);
    };
  }

  /** The closest entry above a DN in the same database. */
  nearestAbove(dn: NormalDn, database: SimulatedDatabase): Entry | undefined {
    for (let above = parentDn(dn); above !== ROOT_DN && database.holds(above); above = parentDn(above)) {
      const entry = this.dataset.get(above);
      if (entry) return entry;
    }
    return undefined;
  }
}
