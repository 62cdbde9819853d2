// Between the Language Server Protocol's values, which count from 0, and Monaco's, which count from 1.
import type { IMarkdownString, IPosition, IRange, editor, languages } from 'monaco-editor/editor';
import * as lsp from 'vscode-languageserver-types';
import { toEditorText } from '@/lib/workspace/line-ends';
import type { Monaco } from '@/components/shared/monaco/use-monaco';

export function toPosition({ lineNumber, column }: IPosition): lsp.Position {
  return { line: lineNumber - 1, character: column - 1 };
}

export function toRange(range: IRange): lsp.Range {
  return lsp.Range.create(
    range.startLineNumber - 1,
    range.startColumn - 1,
    range.endLineNumber - 1,
    range.endColumn - 1,
  );
}

export function fromRange({ start, end }: lsp.Range): IRange {
  return {
    startLineNumber: start.line + 1,
    startColumn: start.character + 1,
    endLineNumber: end.line + 1,
    endColumn: end.character + 1,
  };
}

export function fromEdit({ range, newText }: lsp.TextEdit): languages.TextEdit {
  return { range: fromRange(range), text: toEditorText(newText) };
}

/** Never trusted: no HTML and no command links. */
export function fromMarkup(content: unknown): IMarkdownString {
  return { value: lsp.MarkupContent.is(content) ? content.value : '' };
}

export function fromCommand({ command, ...rest }: lsp.Command): languages.Command {
  return { id: command, ...rest };
}

function nameOfKind<Name extends string>(kinds: Record<Name, number>, kind: number | undefined): Name {
  return (Object.keys(kinds) as Name[]).find((name) => kinds[name] === kind) as Name;
}

export function fromCompletion(monaco: Monaco, item: lsp.CompletionItem): languages.CompletionItem {
  const { range, text } = fromEdit(item.textEdit as lsp.TextEdit);
  const { InsertAsSnippet, KeepWhitespace } = monaco.languages.CompletionItemInsertTextRule;
  return {
    label: item.label,
    kind: monaco.languages.CompletionItemKind[nameOfKind(lsp.CompletionItemKind, item.kind)],
    detail: item.detail,
    documentation: item.documentation && fromMarkup(item.documentation),
    filterText: item.filterText,
    sortText: item.sortText,
    range,
    insertText: text,
    insertTextRules:
      item.insertTextFormat === lsp.InsertTextFormat.Snippet ? InsertAsSnippet | KeepWhitespace : undefined,
    command: item.command && fromCommand(item.command),
  };
}

export function fromSymbol(monaco: Monaco, symbol: lsp.DocumentSymbol): languages.DocumentSymbol {
  return {
    name: symbol.name,
    detail: symbol.detail ?? '',
    kind: monaco.languages.SymbolKind[nameOfKind(lsp.SymbolKind, symbol.kind)],
    tags: [],
    range: fromRange(symbol.range),
    selectionRange: fromRange(symbol.selectionRange),
    children: symbol.children?.map((child) => fromSymbol(monaco, child)),
  };
}

export function fromSeverity(
  monaco: Monaco,
  severity: lsp.DiagnosticSeverity,
): editor.IMarkerData['severity'] {
  if (severity === lsp.DiagnosticSeverity.Error) return monaco.MarkerSeverity.Error;
  return severity === lsp.DiagnosticSeverity.Warning
    ? monaco.MarkerSeverity.Warning
    : monaco.MarkerSeverity.Info;
}
