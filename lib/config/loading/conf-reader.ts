import { coreTable, keywordTable, keywordsOf } from '../catalog/catalog';
import type { DirectiveName } from '../catalog/names';
import type { CatalogEntry } from '../catalog/types';
import { readAttributeComment } from '../cn-config/attribute-comments';
import { replacement } from '../diagnostic';
import { isAtLeast } from '../release';
import type { SourceFile } from '../source';
import { type ConfLine, confLines } from '../syntax/conf-parser';
import { MAX_LINE_BYTES } from '../syntax/lines';
import type { Directive, Span } from '../syntax/types';
import { applyDirective } from './apply';
import type { ConfigBuilder } from './builder';
import { checkEncoding, checkLegacyText } from './encoding';
import { type ReadFile, followInclude } from './includes';
import { resolveKeyword, sourcesInScope } from './resolve';
import { explainTrailingComment } from './trailing-comment';
import { reportUnknownKeyword } from './unknown';

// slapd starts with no current database. Any global directive but these makes the frontend the current one.
const LEAVES_NO_DATABASE = new Set<DirectiveName>([
  'argsfile',
  'pidfile',
  'pluginlog',
  'conn_max_pending',
  'conn_max_pending_auth',
  'gentlehup',
  'idletimeout',
  'writetimeout',
  'index_substr_any_len',
  'index_substr_any_step',
  'localSSF',
  'maxFilterDepth',
  'reverse-lookup',
  'sasl-host',
  'sasl-realm',
  'sasl-cbinding',
  'sasl-auxprops',
  'sockbuf_max_incoming',
  'sockbuf_max_incoming_auth',
  'ucdata-path',
  'backend',
]);
// slapd reads these from the line itself, and so forgives an odd double quote.
const READ_VERBATIM = [
  'attributetype',
  'objectclass',
  'ditcontentrule',
  'ldapsyntax',
] satisfies DirectiveName[];

/** Reads a slapd.conf and its includes into a builder. */
export class ConfReader {
  private readonly open: string[] = [];
  private hasCurrentDatabase: boolean;
  /** A missing include may have opened a database or an overlay. */
  private isPlaceUnknown = false;

  constructor(
    private readonly builder: ConfigBuilder,
    private readonly read: ReadFile,
  ) {
    // A file of rules is included into a database.
    this.hasCurrentDatabase = builder.piece === 'rules';
  }

  readFile(file: SourceFile): void {
    if (!this.builder.files.has(file.path)) checkEncoding(this.builder, file);
    this.builder.files.set(file.path, file);
    this.open.push(file.path);
    for (const line of confLines(file)) {
      if (this.builder.hasGivenUp) break;
      this.readLine(line, file);
    }
    this.open.pop();
  }

  private readLine(line: ConfLine, file: SourceFile): void {
    const { builder } = this;
    const isCut = line.extent.start > 0 && file.text[line.extent.start - 1] !== '\n';
    const refuse = isAtLeast(builder.release, '2.4') ? builder.error : builder.warn;
    if (line.kind === 'comment') {
      const directive = readAttributeComment(line.text);
      if (directive) this.record(directive, true);
    } else if (line.kind === 'spaces') {
      const fix = replacement(
        'Remove the spaces',
        line.extent,
        file.text.slice(line.extent.start, line.extent.end).replace(/[ \t\v\f]|\\(?=\r?\n)/g, ''),
        true,
      );
      refuse(
        'blank-continuation',
        line.text.span,
        'This line holds only spaces and continues nothing, which slapd refuses.',
        [fix],
      );
    } else if (line.kind === 'directive' && isCut) {
      refuse(
        'line-too-long',
        line.directive.span,
        `slapd takes what follows byte ${MAX_LINE_BYTES} of a line for a new directive. Continue on an indented line.`,
      );
    } else if (line.kind === 'directive') this.readDirective(line.directive, line.unclosedQuote, file);
  }

  private record(directive: Directive, isAttribute?: boolean): void {
    const { database, overlay, statements } = this.builder;
    statements.push({ directive, entry: undefined, database, overlay, isAttribute });
  }

  private readDirective(directive: Directive, unclosedQuote: Span | undefined, file: SourceFile): void {
    const { builder } = this;
    const { keyword } = directive;
    const isUnreadable =
      !!unclosedQuote &&
      !READ_VERBATIM.some((name) => name === keyword.value.toLowerCase()) &&
      isAtLeast(builder.release, '2.4');
    if (isUnreadable) builder.error('unclosed-quote', unclosedQuote, 'This double quote is never closed.');
    const resolved = resolveKeyword(builder, keyword.value);
    if (!resolved) {
      if (!isUnreadable) this.reportUnknown(directive);
      return this.record(directive);
    }
    const { entry } = resolved;
    if (entry.form !== 'verbatim') checkLegacyText(builder, file, directive, entry.secret === 'arguments');
    const isMisplaced = this.checkScope(directive, entry);
    this.hasCurrentDatabase =
      entry.name !== 'backend' && (this.hasCurrentDatabase || !LEAVES_NO_DATABASE.has(entry.name));
    if (entry.name === 'database') this.isPlaceUnknown = false;
    const isUnplaced = this.isPlaceUnknown && entry.scope === 'database' && !builder.database;
    const known = builder.diagnostics.length;
    applyDirective(builder, directive, resolved, { isUnreadable: isUnreadable || isMisplaced || isUnplaced });
    if (builder.diagnostics.length > known && !builder.hasGivenUp) {
      for (const diagnostic of explainTrailingComment(
        file.text,
        directive,
        builder.diagnostics.splice(known),
      ))
        builder.diagnostics.push(diagnostic);
    }
    if (entry.name === 'include' && !isUnreadable) this.include(directive);
  }

  private include(directive: Directive): void {
    const [path] = directive.args;
    const file = path && followInclude(this.builder, directive, path, this.read, this.open);
    if (file) this.readFile(file);
    else if (path && !this.builder.includes.at(-1)?.builtinSchema)
      this.isPlaceUnknown ||= !/\.schema$/i.test(path.value);
  }

  private checkScope({ keyword }: Directive, { scope, name, owner }: CatalogEntry): boolean {
    const { database, backend, overlay, error } = this.builder;
    const isLate =
      scope === 'before-databases' &&
      (!!database || (name === 'defaultsearchbase' && !!(backend ?? overlay)));
    const isEarly = scope === 'database' && owner.kind === 'core' && !this.hasCurrentDatabase;
    if (isLate)
      error(
        'wrong-section',
        keyword.span,
        `${keyword.value} must come before the first ${database ? 'database' : 'backend or overlay'}.`,
      );
    if (isEarly) error('wrong-section', keyword.span, `${keyword.value} belongs after a database line.`);
    const isAfterBackend = scope === 'backend' && this.hasCurrentDatabase;
    if (isAfterBackend)
      error('wrong-section', keyword.span, `${keyword.value} must directly follow its backend line.`);
    return isLate || isEarly || isAfterBackend;
  }

  private reportUnknown({ keyword }: Directive): void {
    const { builder } = this;
    // The perl backend hands every other line to its module.
    if (
      builder.database?.type === 'perl' &&
      keywordTable('backend', 'perl', builder.release).entries.length > 0
    )
      return;
    const tables = [...sourcesInScope(builder).map(({ table }) => table), coreTable(builder.release)];
    reportUnknownKeyword(
      builder,
      keyword,
      builder.suggests ? tables.flatMap(({ entries }) => entries.flatMap(keywordsOf)) : [],
      this.isPlaceUnknown,
    );
  }
}
