import type { Schema } from '@/lib/ldap/schema/schema';
import type { LoaderCode } from './codes';
import type { Fix } from './diagnostic';
import type { ConfigFormat, Database, Section } from './model/types';
import type { Release } from './release';
import type { Directive, Span } from './syntax/types';

export type Report = (code: LoaderCode, span: Span, message: string, fixes?: readonly Fix[]) => void;

export interface GrammarContext {
  readonly schema: Schema;
  readonly release: Release;
  readonly format: ConfigFormat;
  /** The section in which the directive takes effect, as read so far. */
  readonly section: Section;
  /** The database in whose block the directive stands, if any. */
  readonly database: Database | undefined;
  /** The global section and the databases, as read so far. */
  readonly global: Section;
  readonly databases: readonly Database[];
  /** The earlier settings of the same block: the overlay, or else the section. */
  readonly siblings: Pick<Section, 'settings'>;
  /** The directive comes from a change to an entry whose other values are not known. */
  readonly isModification: boolean;
  /** The directive is a value of the entry cn=config itself, which slapd reads before any module or schema. */
  readonly isInTopEntry: boolean;
  /** The modules loaded so far, by bare name, and whether one of them is unknown to the catalog. */
  readonly modules: ReadonlySet<string>;
  readonly hasUnknownModule: boolean;
  /** Whether a report should name the word that was probably meant. */
  readonly suggests: boolean;
  /** Reports what makes slapd refuse the text. */
  readonly error: Report;
  readonly warn: Report;
  /** An error, or a warning where a missing include or an unknown module may define the name. */
  readonly unknownName: Report;
}

/** What may stand at the cursor, for completion. */
export interface CompletionHint {
  /** Literal words. One that ends in `=` is an option that wants a value. */
  readonly words?: readonly string[];
  /** Whether a release has one of those words, where not all do. */
  readonly isIn?: (word: string, release: Release) => boolean;
  readonly names?: readonly ('attribute' | 'class' | 'dn')[];
  /** How many characters of the word being typed come before the part that these replace. */
  readonly offset?: number;
}

/** Reads a directive's arguments, reports what is wrong with them, and returns their meaning. */
export interface Grammar<T> {
  (directive: Directive, context: GrammarContext): T | undefined;
  /** What fits after the arguments `before`, where `partial` has been typed so far. */
  readonly expects?: (before: readonly string[], partial: string) => CompletionHint;
}
