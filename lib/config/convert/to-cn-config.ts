import type { Value } from '@/lib/ldap/value';
import { successorOf } from '../catalog/catalog';
import { BACKENDS, type ModuleInfo, OVERLAYS, classInRelease } from '../catalog/modules';
import { type AttributeName, isAttribute, isDirective } from '../catalog/names';
import type { CatalogEntry } from '../catalog/types';
import { valueOfText } from '../cn-config/attribute-comments';
import { belongsInFrontendEntry, belongsInModuleEntry, belongsInSchemaEntry } from '../cn-config/entry-kinds';
import type { LimitChanges } from '../grammars/core/limits';
import { innerBackend } from '../loading/resolve';
import { lastSetting, valueIf } from '../model/settings';
import type { Config, Database, Overlay, Statement } from '../model/types';
import { isAtLeast } from '../release';
import { quoteOlcWord } from '../syntax/words';
import { attributeValuesOf } from './attribute-values';
import { schemaNameOf, selfContainedStatements } from './builtin-schemas';
import { type CnConfigEntry, type ConversionNote, CnConfigEntryBuilder } from './entries';

/** Attributes that belong to the meta database itself, even when their line stands after a target. */
const NOT_PER_TARGET: readonly AttributeName[] = [
  'olcDbConnTtl',
  'olcDbDnCacheTtl',
  'olcDbIdleTimeout',
  'olcDbOnErr',
  'olcDbPseudoRootBindDefer',
  'olcDbSingleConn',
  'olcDbUseTemporaryConn',
  'olcDbConnectionPoolMax',
  'olcDbMaxPendingOps',
  'olcDbMaxTargetConns',
  'olcDbMaxTimeoutOps',
];
const INNER_CLASSES: Readonly<Record<string, string>> = {
  chain: 'olcChainDatabase',
  pcache: 'olcPcacheDatabase',
  translucent: 'olcTranslucentDatabase',
};

/** In slapd.conf a `limits` rule starts from the database's own limits so far, and in cn=config from the global ones. */
function withOwnLimits(statement: Statement, value: Value): Value {
  const { database, directive } = statement;
  const settings = database?.settings ?? [];
  const earlier = settings.slice(
    0,
    settings.findIndex((setting) => setting.directive === directive),
  );
  const stated = valueIf(statement, 'limits')?.changes.flatMap((changes) => Object.keys(changes)) ?? [];
  const isOverridden = (changes: LimitChanges): boolean =>
    Object.keys(changes).length > 0 && Object.keys(changes).every((key) => stated.includes(key));
  const inherited = earlier
    .filter(({ entry }) => entry.name === 'sizelimit' || entry.name === 'timelimit')
    .flatMap((setting) =>
      setting.directive.args
        .filter((_, at) => !isOverridden(valueIf(setting, 'sizelimit', 'timelimit')?.[at] ?? {}))
        .map(({ value: word }) => (word.includes('=') ? word : `${setting.entry.name.slice(0, 4)}=${word}`)),
    );
  const [who, ...own] = directive.args.map((word) => quoteOlcWord(word.value));
  return inherited.length > 0 ? [who, ...inherited, ...own].join(' ') : value;
}

class TreeWriter {
  readonly notes: ConversionNote[] = [];
  private readonly root = new CnConfigEntryBuilder('cn', 'config', ['olcGlobal']);
  private readonly modules: CnConfigEntryBuilder[] = [];
  private readonly schemas = new CnConfigEntryBuilder('cn', 'schema', ['olcSchemaConfig']);
  private readonly backends: CnConfigEntryBuilder[] = [];
  private readonly frontend = new CnConfigEntryBuilder('olcDatabase', '{-1}frontend', [
    'olcDatabaseConfig',
    'olcFrontendConfig',
  ]);
  private readonly drafts = new Map<Database | Overlay | undefined, CnConfigEntryBuilder>([
    [undefined, this.frontend],
  ]);
  private readonly databases: CnConfigEntryBuilder[] = [];

  constructor(private readonly config: Config) {
    const first = config.databases[0]?.type === 'config' ? 0 : 1;
    for (const [index, database] of config.databases.entries()) {
      const classes = ['olcDatabaseConfig', this.classOf(BACKENDS.get(database.type))];
      const draft = new CnConfigEntryBuilder('olcDatabase', `{${first + index}}${database.type}`, classes);
      this.drafts.set(database, draft);
      this.databases.push(draft);
      this.addOverlays(draft, database.overlays);
    }
    this.addOverlays(this.frontend, config.global.overlays);
  }

  private classOf(module: ModuleInfo | undefined): string | undefined {
    return module && classInRelease(module, this.config.release);
  }

  private addOverlays(parent: CnConfigEntryBuilder, overlays: readonly Overlay[]): void {
    for (const overlay of overlays) {
      const draft = parent.addChild('olcOverlay', overlay.name, [
        'olcOverlayConfig',
        this.classOf(OVERLAYS.get(overlay.name)),
      ]);
      this.drafts.set(overlay, draft);
      this.addInnerDatabase(overlay);
    }
  }

  private addInnerDatabase(overlay: Overlay): void {
    const type = overlay.name === 'chain' ? 'ldap' : innerBackend(overlay);
    if (type)
      this.drafts
        .get(overlay)
        ?.addChild('olcDatabase', type, [BACKENDS.get(type)?.objectClass, INNER_CLASSES[overlay.name]]);
  }

  private schemaDraft(statement: Statement): CnConfigEntryBuilder {
    const name = schemaNameOf(statement);
    const last = this.schemas.children.at(-1);
    return last?.name.endsWith(`}${name}`) ? last : this.schemas.addChild('cn', name, ['olcSchemaConfig']);
  }

  private moduleDraft({ name }: CatalogEntry): CnConfigEntryBuilder {
    const last = this.modules.at(-1);
    if (last && name !== 'modulepath') return last;
    const draft = new CnConfigEntryBuilder('cn', `module{${this.modules.length}}`, ['olcModuleList']);
    this.modules.push(draft);
    return draft;
  }

  private overlayDraft(
    overlay: Overlay,
    attribute: string,
    opensTarget?: boolean,
  ): CnConfigEntryBuilder | undefined {
    if (opensTarget) this.addInnerDatabase(overlay);
    const draft = this.drafts.get(overlay);
    return (/^olcDb/i.test(attribute) && draft?.children.at(-1)) || draft;
  }

  private databaseDraft(
    database: Database | undefined,
    { attribute, opensTarget }: CatalogEntry,
  ): CnConfigEntryBuilder | undefined {
    const draft = this.drafts.get(database);
    const kind = database?.type === 'asyncmeta' ? 'AsyncMeta' : 'Meta';
    if (opensTarget) draft?.addChild(`olc${kind}Sub`, 'uri', [`olc${kind}TargetConfig`]);
    const target = draft?.children.findLast(({ type }) => type.endsWith('MetaSub'));
    return isAttribute(attribute, ...NOT_PER_TARGET) ? draft : (target ?? draft);
  }

  private draftFor(statement: Statement, entry: CatalogEntry): CnConfigEntryBuilder | undefined {
    const { database, overlay } = statement;
    if (entry.scope === 'backend') return this.backends.at(-1);
    const belongsToOverlay =
      entry.owner.kind === 'core'
        ? entry.name === 'disabled'
        : overlay?.settings.some(({ directive }) => directive === statement.directive);
    if (overlay && belongsToOverlay)
      return this.overlayDraft(overlay, entry.attribute ?? '', entry.opensTarget);
    if (entry.owner.kind !== 'core') return this.databaseDraft(database, entry);
    if (belongsInSchemaEntry(entry)) return this.schemaDraft(statement);
    if (belongsInModuleEntry(entry)) return this.moduleDraft(entry);
    if (!belongsInFrontendEntry(entry)) return this.root;
    return entry.scope.endsWith('database') ? this.drafts.get(database) : this.frontend;
  }

  private addWithoutEntry({
    directive: { keyword, rest, span },
    database,
    overlay,
    isAttribute: isRawAttribute,
  }: Statement): void {
    const value = valueOfText(keyword.value, rest.value);
    const block = overlay
      ? this.overlayDraft(overlay, keyword.value)
      : database
        ? this.drafts.get(database)
        : this.root;
    if (isRawAttribute) block?.add(keyword.value, value);
    else if (database?.type === 'perl')
      this.drafts
        .get(database)
        ?.add('olcPerlModuleConfig' satisfies AttributeName, `${keyword.value} ${rest.value}`.trim());
    else
      this.notes.push({
        span,
        message: `The cn=config attribute of ${keyword.value} is not known, so it is left out.`,
      });
  }

  add(statement: Statement): void {
    const { entry: written, directive } = statement;
    if (!written) return this.addWithoutEntry(statement);
    if (written.name === 'backend') this.addBackend(directive.args[0]?.value.toLowerCase() ?? '');
    if (written.owner.kind === 'core' && isDirective(written, 'backend', 'database', 'overlay')) return;
    const entry = successorOf(written, this.config.release) ?? written;
    const values = attributeValuesOf(statement, entry);
    if (!entry.attribute || !values) {
      this.notes.push({
        span: directive.span,
        message: `cn=config has no way to say this ${directive.keyword.value} line, so it is left out.`,
      });
      return;
    }
    const draft = this.draftFor(statement, entry);
    const name = entry.attribute + (entry.form === 'binary' && !entry.secret ? ';binary' : '');
    for (const value of values)
      draft?.add(name, entry.name === 'limits' ? withOwnLimits(statement, value) : value, entry);
  }

  private addBackend(type: string): void {
    if (this.backends.some(({ name }) => name.endsWith(`}${type}`))) return;
    const hasOwnClass = type === 'mdb' && isAtLeast(this.config.release, '2.5');
    this.backends.push(
      new CnConfigEntryBuilder('olcBackend', `{${this.backends.length}}${type}`, [
        'olcBackendConfig',
        hasOwnClass ? 'olcMdbBkConfig' : undefined,
      ]),
    );
  }

  toEntries(): CnConfigEntry[] {
    const children = [...this.modules, this.schemas, ...this.backends, this.frontend, ...this.databases];
    return [...this.root.toEntries(), ...children.flatMap((child) => child.toEntries('cn=config'))];
  }
}

/** The entries of cn=config that mean the same as a configuration in either format, parents first. */
export function toCnConfig(config: Config): { entries: CnConfigEntry[]; notes: ConversionNote[] } {
  const writer = new TreeWriter(config);
  for (const statement of selfContainedStatements(config, writer.notes)) writer.add(statement);
  for (const database of config.databases.filter(
    (each) => /^(mdb|bdb|hdb|wt|ldif)$/.test(each.type) && !lastSetting(each, 'directory'),
  )) {
    writer.notes.push({
      span: database.span,
      message: 'cn=config has no default folder for a database: add olcDbDirectory to its entry.',
    });
  }
  return { entries: writer.toEntries(), notes: writer.notes };
}
