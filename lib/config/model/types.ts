import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { CatalogEntry } from '../catalog/types';
import type { LdifNode } from '../cn-config/tree';
import type { Diagnostic } from '../diagnostic';
import type { PieceKind } from '../pieces/kind';
import type { Release } from '../release';
import type { SourceFile } from '../source';
import type { Directive, Span } from '../syntax/types';

export type ConfigFormat = 'slapd.conf' | 'cn-config';

/** A directive in the section where it takes effect. The look-ups of settings.ts know the type of its value. */
export interface Setting<Value = unknown> {
  readonly entry: CatalogEntry;
  readonly directive: Directive;
  /** What the entry's grammar returned: undefined if the arguments could not be read. */
  readonly value: Value | undefined;
}

export interface Overlay {
  /** In lower case. */
  readonly name: string;
  /** The line that opens it. */
  readonly span: Span;
  readonly settings: readonly Setting[];
}

export interface Section {
  readonly settings: readonly Setting[];
  readonly overlays: readonly Overlay[];
}

export interface Database extends Section {
  /** The backend's name, in lower case. */
  readonly type: string;
  /** The line that opens it. */
  readonly span: Span;
  readonly suffixes: readonly NormalDn[];
  readonly rootDn?: NormalDn;
  /** A piece only names it, so it may have any suffix and any other setting. */
  readonly isPartial?: boolean;
}

/** Lines and columns count from 1; the end is exclusive. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

/** A directive as it was read, known to the catalog or not, with the block that it stands in. */
export interface Statement {
  readonly directive: Directive;
  readonly entry: CatalogEntry | undefined;
  readonly database: Database | undefined;
  readonly overlay: Overlay | undefined;
  /** What the entry's grammar returned. */
  readonly value?: unknown;
  /** A cn=config attribute without a directive: the keyword is its name, and `rest` is its value. */
  readonly isAttribute?: boolean;
  /** The cn=config schema entry that it stands in. */
  readonly schemaName?: string;
}

export interface Include {
  readonly directive: Directive;
  /** The path of the file that was read, the name of the built-in schema that stood in, or neither. */
  readonly file?: string;
  readonly builtinSchema?: string;
}

export interface Config {
  readonly release: Release;
  readonly format: ConfigFormat;
  /** Set if the main file is not a whole configuration. */
  readonly piece?: PieceKind;
  /** For a piece: the shipped schemas and modules whose definitions its server is taken to have. */
  readonly assumedSchemas?: readonly string[];
  readonly schema: Schema;
  /** Every file that was read, the main one first. */
  readonly files: readonly SourceFile[];
  readonly diagnostics: readonly Diagnostic[];
  /** The global settings, with those of the frontend. */
  readonly global: Section;
  /** In order, without the frontend. */
  readonly databases: readonly Database[];
  /** Every directive of every file, in the order that slapd reads them. */
  readonly statements: readonly Statement[];
  readonly includes: readonly Include[];
  /** For cn=config, its entries as they are written. */
  readonly entries?: LdifNode;
  locate(span: Span): Location;
  textOf(span: Span): string;
}
