import { SymbolKind, type DocumentSymbol, type FoldingRange } from 'vscode-languageserver-types';
import type { DirectiveName } from '@/lib/config/catalog/names';
import type { Statement } from '@/lib/config/model/types';
import { baseName } from '@/lib/config/source';
import type { Document } from './analysis';
import { definedNames, isDefinition } from './schema-names';

/**
 * The directives that the outline shows. All settings would be too many, so these are the ones that people look
 * for.
 */
const OUTLINE_KINDS = new Map<DirectiveName, SymbolKind>([
  ['include', SymbolKind.File],
  ['database', SymbolKind.Module],
  ['overlay', SymbolKind.Package],
  ['access', SymbolKind.Key],
  ['limits', SymbolKind.Number],
  ['authz-regexp', SymbolKind.Function],
  ['syncrepl', SymbolKind.Event],
  ['attributetype', SymbolKind.Field],
  ['objectclass', SymbolKind.Class],
]);

/** Drops the option name and the suffix, which every rule repeats, since the outline is narrow. */
function shorten(argument: string, database: Statement['database']): string {
  const value = argument.replace(/^(?:dn|attrs?|filter|group)[^=]*=/i, '');
  const suffix = database?.suffixes.find((each) => value.toLowerCase().endsWith(`,${each}`));
  return (suffix ? value.slice(0, -suffix.length - 1) : value) || 'root DSE';
}

/** The label that tells a directive from others of its kind. It never holds a secret. */
function labelOf(statement: Statement): string {
  const { directive, entry, database } = statement;
  const args = directive.args.map(({ value }) => value);
  if (isDefinition(statement)) return definedNames(directive.rest.value)[0]?.name ?? '';
  switch (entry?.name) {
    case 'database':
      return [args[0], ...(database?.suffixes ?? [])].join(' ');
    case 'include':
      return baseName(args[0] ?? '');
    case 'syncrepl':
      return args.filter((arg) => /^(rid|provider)=/i.test(arg)).join(' ');
    case 'access': {
      const firstClause = args.findIndex((arg) => /^by$/i.test(arg));
      const what = args.slice(1, firstClause < 0 ? undefined : firstClause).toReversed();
      return what.map((arg) => shorten(arg, database)).join(' · ');
    }
    case 'limits':
      return shorten(args[0] ?? '', database);
    default:
      return args[0] ?? '';
  }
}

function symbolOf(document: Document, statement: Statement): DocumentSymbol | undefined {
  const { entry, directive } = statement;
  const kind = entry && OUTLINE_KINDS.get(entry.name);
  if (!entry || !kind) return undefined;
  const range = document.rangeOf(directive.span);
  const name = labelOf(statement).trim() || entry.name;
  return {
    name,
    detail: entry.name,
    kind,
    range,
    selectionRange: document.rangeOf(directive.keyword.span),
    children: [],
  };
}

/** The outline of a file. A database contains the directives that follow it, and its range runs to the last of them. */
export function outline(document: Document): DocumentSymbol[] {
  const roots: DocumentSymbol[] = [];
  let database: DocumentSymbol | undefined;
  for (const statement of document.statements) {
    const symbol = symbolOf(document, statement);
    if (symbol?.detail === 'database') {
      roots.push((database = symbol));
      continue;
    }
    if (symbol) (database?.children ?? roots).push(symbol);
    if (database) database.range.end = document.rangeOf(statement.directive.span).end;
  }
  return roots;
}

export function foldingRanges(document: Document): FoldingRange[] {
  const runsOf = (pattern: RegExp): { start: number; end: number }[] =>
    [...document.file.text.matchAll(pattern)].map(({ index, 0: run }) => ({
      start: index,
      end: index + run.trimEnd().length,
    }));
  const blocks = document.isLdif
    ? runsOf(/^dn:.*\r?(?:\n.+\r?)*/gim).map((span) => document.rangeOf(span))
    : outline(document).flatMap(({ detail, range }) => (detail === 'database' ? [range] : []));
  const spans = [
    ...document.statements.map(({ directive }) => directive.span),
    ...runsOf(/^#.*\r?(?:\n#.*\r?)+/gm),
  ];
  return [...blocks, ...spans.map((span) => document.rangeOf(span))]
    .filter(({ start, end }) => end.line > start.line)
    .map(({ start, end }) => ({ startLine: start.line, endLine: end.line }));
}
