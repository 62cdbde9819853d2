import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { addDatabaseSchema, addModuleSchema, createSchema } from '@/lib/ldap/schema/builtin';
import type { Schema } from '@/lib/ldap/schema/schema';
import { KNOWN_MODULES } from '../catalog/modules';
import type { Diagnostic, Severity } from '../diagnostic';
import type { GrammarContext, Report } from '../grammar';
import { MAX_PROBLEMS, MAX_SUGGESTIONS } from '../limits';
import { locateIn } from '../locate';
import type { Config, ConfigFormat, Include, Setting, Statement } from '../model/types';
import type { PieceKind } from '../pieces/kind';
import type { Release } from '../release';
import type { SourceFile } from '../source';
import type { Span } from '../syntax/types';
import { withCauses } from './causes';

export interface OpenOverlay {
  readonly name: string;
  readonly span: Span;
  readonly settings: Setting[];
}

export interface OpenSection {
  readonly settings: Setting[];
  readonly overlays: OpenOverlay[];
}

export interface OpenDatabase extends OpenSection {
  readonly type: string;
  readonly span: Span;
  readonly suffixes: NormalDn[];
  rootDn?: NormalDn;
  isPartial?: boolean;
}

/** What is defined before the first line is read. Reading adds to it. */
export interface KnownSchema {
  readonly schema: Schema;
  readonly schemaModules: Set<string>;
}

/** Collects a configuration while it is read, in either format. */
export class ConfigBuilder {
  readonly schema: Schema;
  readonly files = new Map<string, SourceFile>();
  readonly diagnostics: Diagnostic[] = [];
  readonly global: OpenSection = { settings: [], overlays: [] };
  readonly databases: OpenDatabase[] = [];
  readonly statements: Statement[] = [];
  readonly includes: Include[] = [];
  readonly modules = new Set<string>();
  /** Modules that were used without a moduleload, and so must be compiled in. */
  readonly impliedModules = new Set<string>();
  /** Modules whose definitions are in the schema, for whichever reason. */
  readonly schemaModules: Set<string>;
  entries: Config['entries'];
  hasUnknownModule = false;
  /** Part of the configuration is missing, and it may define any attribute or class. */
  isIncomplete = false;
  /** The values of one modification are read, and the entry's other values are not known. */
  isModification = false;
  assumedSchemas: readonly string[] | undefined;
  /** A limit was passed, and nothing more is read. */
  hasGivenUp = false;
  /** The text of all includes, counted each time that one is read. */
  includedLength = 0;
  includedLines = 0;

  // The blocks that are open at the current line.
  database: OpenDatabase | undefined;
  overlay: OpenOverlay | undefined;
  backend: string | undefined;
  hasFrontendLine = false;

  readonly error = this.reporter(() => 'error');
  readonly warn = this.reporter(() => 'warning');
  readonly inform = this.reporter(() => 'info');
  readonly unknownName = this.reporter(() =>
    this.isIncomplete || this.hasUnknownModule ? 'warning' : 'error',
  );

  constructor(
    readonly release: Release,
    readonly format: ConfigFormat,
    public piece?: PieceKind,
    known?: KnownSchema,
  ) {
    this.schema = known?.schema ?? createSchema(release);
    this.schemaModules = known?.schemaModules ?? new Set();
  }

  private reporter(severity: () => Severity): Report {
    return (code, span, message, fixes) => {
      if (this.diagnostics.length >= MAX_PROBLEMS)
        this.giveUp(span, `There are more than ${MAX_PROBLEMS} problems`);
      else this.diagnostics.push({ code, severity: severity(), message, span, ...(fixes && { fixes }) });
    };
  }

  get section(): OpenSection {
    return this.database ?? this.global;
  }

  get suggests(): boolean {
    return this.diagnostics.length < MAX_SUGGESTIONS;
  }

  /** The word at a span, also where LDIF folds it. */
  nameAt({ file, start, end }: Span): string {
    return (this.files.get(file)?.text.slice(start, end) ?? '').replace(/\r?\n /g, '');
  }

  giveUp(span: Span, cause: string): void {
    const message = `${cause}. That is slapd-console's limit, so the rest was not read.`;
    if (!this.hasGivenUp) this.diagnostics.push({ code: 'over-limit', severity: 'error', message, span });
    this.hasGivenUp = this.isIncomplete = true;
  }

  addModule(name: string): void {
    this.modules.add(name);
    this.hasUnknownModule ||= !KNOWN_MODULES.has(name);
    this.addSchemaOf(name);
  }

  addSchemaOf(module: string): void {
    this.schemaModules.add(module);
    addModuleSchema(this.schema, module, this.release);
  }

  addSchemaOfDatabase(type: string): void {
    addDatabaseSchema(this.schema, type, this.release, this.schemaModules);
  }

  contextFor(section: OpenSection, siblings: Pick<OpenSection, 'settings'>): GrammarContext {
    const { schema, release, format, database, global, databases, modules, hasUnknownModule } = this;
    const { error, warn, unknownName, suggests, isModification } = this;
    return {
      schema,
      release,
      format,
      section,
      database,
      global,
      databases,
      siblings,
      isModification,
      isInTopEntry: format === 'cn-config' && !database && !this.hasFrontendLine,
      modules,
      hasUnknownModule,
      suggests,
      error,
      warn,
      unknownName,
    };
  }

  toConfig(): Config {
    const { release, format, schema, files, global, databases, statements, includes } = this;
    const diagnostics = withCauses(this.diagnostics, files);
    return {
      ...{ release, format, schema, diagnostics, global, databases, statements, includes },
      ...(this.piece && { piece: this.piece, assumedSchemas: this.assumedSchemas }),
      entries: this.entries,
      files: [...files.values()],
      locate: (span) => locateIn(files.get(span.file), span),
      textOf: (span) => files.get(span.file)?.text.slice(span.start, span.end) ?? '',
    };
  }
}
