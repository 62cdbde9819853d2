import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Position, Range, TextEdit } from 'vscode-languageserver-types';
import type { Release } from '@/lib/config/release';
import { sourceFromText } from '@/lib/config/source';
import { LanguageService } from '@/lib/language/service';

export const MAIN = 'slapd.conf';

export interface OpenText {
  readonly service: LanguageService;
  /** The arguments that name the cursor. */
  readonly at: [string, Position];
  readonly textAfter: (...edits: TextEdit[]) => string;
  readonly textOf: (range: Range) => string;
}

/** A language service on a text in which `‸` marks the cursor. */
export function openAtCursor(
  marked: string,
  others: Record<string, string> = {},
  release: Release = '2.6',
): OpenText {
  const text = marked.replace('‸', '');
  const document = TextDocument.create(MAIN, '', 0, text);
  const files = Object.entries({ [MAIN]: text, ...others }).map(([path, content]) =>
    sourceFromText(path, content),
  );
  const service = new LanguageService();
  service.update({ files, mainPath: MAIN, release });
  return {
    service,
    at: [MAIN, document.positionAt(marked.indexOf('‸'))],
    textAfter: (...edits) => TextDocument.applyEdits(document, edits),
    textOf: (range) => document.getText(range),
  };
}

export const IN_DATABASE = `include core.schema
include cosine.schema
include inetorgperson.schema
moduleload back_mdb
database mdb
suffix "dc=example,dc=com"
`;
