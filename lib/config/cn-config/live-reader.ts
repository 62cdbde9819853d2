// Reads values as a running slapd does: with all of its configuration in force, whatever the order of the entries.
import type { LdifLine } from '@/lib/ldap/ldif/read';
import type { Schema } from '@/lib/ldap/schema/schema';
import { keywordTable } from '../catalog/catalog';
import type { CatalogEntry } from '../catalog/types';
import type { Diagnostic } from '../diagnostic';
import { applyDirective } from '../loading/apply';
import { ConfigBuilder } from '../loading/builder';
import type { Config } from '../model/types';
import type { Release } from '../release';
import { type SourceFile, sourceFromText } from '../source';
import { readCnConfig } from './reader';
import { readAttributeValue, toDirective, withoutIndex } from './values';

export interface LiveOptions {
  readonly release: Release;
  /** Modules that slapd has without loading them. */
  readonly compiledIn: Iterable<string>;
  /** A part of the configuration is missing, and may define any attribute or class. */
  readonly isIncomplete: boolean;
}

export interface LiveValue {
  readonly problems: readonly Diagnostic[];
  /** It has too few words, or too many. */
  readonly hasWrongCount: boolean;
}

export class LiveReader {
  private readonly builder: ConfigBuilder;

  /** `ldif` is the whole of cn=config. */
  constructor(ldif: string, { release, compiledIn, isIncomplete }: LiveOptions) {
    const builder = (this.builder = new ConfigBuilder(release, 'cn-config'));
    for (const module of compiledIn) builder.addSchemaOf(module);
    readCnConfig(builder, sourceFromText('cn=config', ldif), [], () => undefined);
    builder.isIncomplete = isIncomplete;
  }

  get config(): Config {
    return this.builder.toConfig();
  }

  get schema(): Schema {
    return this.builder.schema;
  }

  /** The modules that are loaded, or that must be compiled in since the configuration uses them. */
  get modules(): ReadonlySet<string> {
    return this.builder.schemaModules;
  }

  get usesUnloadedModules(): boolean {
    return this.builder.impliedModules.size > 0;
  }

  get hasUnknownModule(): boolean {
    return this.builder.hasUnknownModule;
  }

  /** Chooses the block that later values go to. Databases count from the config database, without the frontend. */
  enter(database?: number, overlay?: number): void {
    const { builder } = this;
    builder.backend = undefined;
    builder.database = database === undefined ? undefined : builder.databases[database];
    builder.overlay = overlay === undefined ? undefined : builder.section.overlays[overlay];
  }

  /** Moves the database that was just opened to its place, since suffixes are checked against earlier ones. */
  placeDatabase(position: number): void {
    const { databases, database } = this.builder;
    if (database && databases.at(-1) === database) databases.splice(position, 0, ...databases.splice(-1));
  }

  /** What is wrong with one more value. A naming attribute opens its database or overlay. */
  read(file: SourceFile, line: LdifLine, entry: CatalogEntry, isOrdered: boolean): LiveValue {
    const { builder } = this;
    const { diagnostics, overlay, release } = builder;
    diagnostics.length = 0;
    builder.files.set(file.path, file);
    const written = readAttributeValue(file, line);
    const directive = toDirective(isOrdered ? withoutIndex(written) : written, entry.form);
    // Several directives may share an attribute, and the value's first word says which it is.
    const named =
      entry.form === 'keyword'
        ? keywordTable(entry.owner.kind, entry.owner.name, release).keyword(directive.keyword.value)
        : undefined;
    const { databases, database } = builder;
    // A suffix clashes only with those of earlier databases.
    const later =
      entry.name === 'suffix' && database ? databases.splice(databases.indexOf(database) + 1) : [];
    applyDirective(builder, directive, {
      entry: named && named.attribute === entry.attribute ? named : entry,
      overlay: entry.name === 'overlay' ? undefined : overlay,
    });
    databases.push(...later);
    const { length } = directive.args;
    return { problems: [...diagnostics], hasWrongCount: length < entry.minArgs || length > entry.maxArgs };
  }
}
