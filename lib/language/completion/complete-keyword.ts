import {
  CompletionItemKind,
  InsertTextFormat,
  type CompletionItem,
  type Range,
} from 'vscode-languageserver-types';
import { entriesInScope, keywordsOf } from '@/lib/config/catalog/catalog';
import type { CatalogEntry } from '@/lib/config/catalog/types';
import type { Document } from '../analysis';
import { SUGGEST_AGAIN } from '../commands';
import { blockAt } from '../cursor';
import { documentDirective } from '../help/documentation';
import { recipesFor } from './recipes';

function keywordItems(entry: CatalogEntry, document: Document, range: Range): CompletionItem[] {
  const labels = document.isLdif ? [entry.attribute ?? []].flat() : keywordsOf(entry);
  return labels.map((label) => ({
    label,
    kind: CompletionItemKind.Keyword,
    detail: entry.usage,
    documentation: documentDirective(entry),
    textEdit: { range, newText: document.isLdif ? `${label}: ` : `${label} ` },
    command: SUGGEST_AGAIN,
  }));
}

export function completeKeyword(document: Document, start: number, end: number): CompletionItem[] {
  const { release, global } = document.config;
  const { database } = blockAt(document, start) ?? {};
  const overlays = [...global.overlays, ...(database?.overlays ?? [])]
    .filter(({ span }) => span.file !== document.file.path || span.start < start)
    .map(({ name }) => name);
  const range = document.rangeOf({ start, end });
  const keywords = entriesInScope({ release, database: database?.type, overlays }).flatMap((entry) =>
    keywordItems(entry, document, range),
  );
  const recipes = recipesFor(document, start).map(({ title, keyword, snippet }): CompletionItem => ({
    label: `${keyword}: ${title}`,
    kind: CompletionItemKind.Snippet,
    insertTextFormat: InsertTextFormat.Snippet,
    textEdit: { range, newText: snippet },
  }));
  // An overlay's keyword hides a backend's or the core's of the same name, and comes first in the list.
  const unique = new Map(keywords.toReversed().map((item) => [item.label, item]));
  return [...unique.values(), ...recipes];
}
