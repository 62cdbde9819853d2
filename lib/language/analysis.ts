import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Location, Position, Range } from 'vscode-languageserver-types';
import { AMAVIS_FILE } from '@/lib/amavis/settings/settings';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import { checkConfig } from '@/lib/check/check';
import type { CheckDiagnostic } from '@/lib/check/codes';
import { entriesNamed } from '@/lib/config/catalog/catalog';
import { detectFormat } from '@/lib/config/format';
import { loadConfigFromFiles } from '@/lib/config/load';
import type { Config, Statement } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import { sourceFromText, type SourceFile } from '@/lib/config/source';
import { parseConf } from '@/lib/config/syntax/conf-parser';
import type { Span } from '@/lib/config/syntax/types';

export interface AnalysisInput {
  readonly files: readonly SourceFile[];
  readonly mainPath: string;
  readonly release: Release;
}

/** One file of an analysis. In the LSP values of this layer, a `uri` is a file's path. */
export class Document {
  readonly isLdif: boolean;
  private readonly lines: TextDocument;

  constructor(
    readonly analysis: Analysis,
    readonly file: SourceFile,
  ) {
    this.isLdif = detectFormat(file.text) === 'cn-config';
    // To slapd, a lone CR ends no line.
    this.lines = TextDocument.create(file.path, '', 0, file.text.replace(/\r(?!\n)/g, ' '));
  }

  get config(): Config {
    return this.analysis.config;
  }

  /** In the order of the text. A file that nothing includes yet is read on its own. */
  get statements(): readonly Statement[] {
    if (this.file.path === EXPECTATIONS_FILE || this.file.path === AMAVIS_FILE) return [];
    return (
      this.analysis.statementsByFile.get(this.file.path) ?? (this.isLdif ? [] : looseStatements(this.file))
    );
  }

  offsetAt(position: Position): number {
    return this.lines.offsetAt(position);
  }

  rangeOf({ start, end }: Pick<Span, 'start' | 'end'>): Range {
    return { start: this.lines.positionAt(start), end: this.lines.positionAt(end) };
  }
}

function looseStatements(file: SourceFile): Statement[] {
  return parseConf(file).directives.map((directive) => ({
    directive,
    entry: entriesNamed(directive.keyword.value)[0],
    database: undefined,
    overlay: undefined,
  }));
}

/** Groups statements by file. Of a file that is included twice, only the first reading is kept. */
function groupByFile(statements: readonly Statement[]): Map<string, Statement[]> {
  const sorted = statements.toSorted((a, b) => a.directive.span.start - b.directive.span.start);
  const byFile = new Map<string, Statement[]>();
  for (const statement of sorted) {
    const { file, start } = statement.directive.span;
    const list = byFile.get(file) ?? [];
    if (list.at(-1)?.directive.span.start !== start) list.push(statement);
    byFile.set(file, list);
  }
  return byFile;
}

/** One version of a configuration's files, and what is known of it. Each part is worked out when first needed. */
export class Analysis {
  private loaded?: Config;
  private checked?: readonly CheckDiagnostic[];
  private grouped?: Map<string, Statement[]>;
  private readonly documents = new Map<string, Document>();

  constructor(readonly input: AnalysisInput) {}

  get config(): Config {
    const { files, mainPath, release } = this.input;
    return (this.loaded ??= loadConfigFromFiles(files, mainPath, release));
  }

  get paths(): string[] {
    return this.input.files.map(({ path }) => path);
  }

  get diagnostics(): readonly CheckDiagnostic[] {
    return (this.checked ??= checkConfig(this.config));
  }

  get statementsByFile(): ReadonlyMap<string, readonly Statement[]> {
    return (this.grouped ??= groupByFile(this.config.statements));
  }

  /** A file that has just been removed reads as empty. */
  document(path: string): Document {
    let document = this.documents.get(path);
    if (!document) {
      const file = this.input.files.find((each) => each.path === path) ?? sourceFromText(path, '');
      this.documents.set(path, (document = new Document(this, file)));
    }
    return document;
  }

  locationOf(span: Span): Location {
    return { uri: span.file, range: this.document(span.file).rangeOf(span) };
  }
}
