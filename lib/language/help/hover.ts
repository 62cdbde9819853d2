import type { Hover, MarkupContent } from 'vscode-languageserver-types';
import { entriesNamed } from '@/lib/config/catalog/catalog';
import type { DirectiveName } from '@/lib/config/catalog/names';
import type { Document } from '../analysis';
import { contains, nameAt, statementAt } from '../cursor';
import { schemaElementAt } from '../schema-names';
import { documentAttribute, documentClass, documentDirective } from './documentation';
import { meaningOf } from './glossary';
import { inlineCode, paragraphs, escapeMarkdown } from './markdown';

function explainArgument(
  document: Document,
  offset: number,
  directive?: DirectiveName,
): MarkupContent | undefined {
  const { name } = nameAt(document, offset);
  const meaning = meaningOf(directive, name);
  const element = schemaElementAt(document, offset);
  // `entry` and `children` are in the schema too, but the glossary explains them better.
  if (element && !(meaning && /^(entry|children)$/i.test(name))) {
    return 'syntax' in element ? documentAttribute(element) : documentClass(element);
  }
  return meaning === undefined ? undefined : paragraphs(inlineCode(name), escapeMarkdown(meaning));
}

export function hover(document: Document, offset: number): Hover | undefined {
  const statement = statementAt(document, offset);
  if (!statement) return undefined;
  const { keyword } = statement.directive;
  if (contains(keyword.span, offset)) {
    // A directive that is out of place, or from another release, is the one most in need of explaining.
    const entry = statement.entry ?? entriesNamed(keyword.value)[0];
    return entry && { contents: documentDirective(entry), range: document.rangeOf(keyword.span) };
  }
  const contents = explainArgument(document, offset, statement.entry?.name);
  return contents && { contents, range: document.rangeOf(nameAt(document, offset)) };
}
