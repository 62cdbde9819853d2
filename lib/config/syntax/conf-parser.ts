import type { SourceFile } from '../source';
import { type LogicalLine, joinLines } from './lines';
import type { Directive, Span } from './types';
import { sliceWord, spanAcross } from './word';
import { splitConfWords } from './words';

export type ConfLine = LogicalLine &
  (
    | { readonly kind: 'blank' | 'comment' }
    /** Nothing but spaces, with no directive before it to continue. slapd refuses it. */
    | { readonly kind: 'spaces' }
    | { readonly kind: 'directive'; readonly directive: Directive; readonly unclosedQuote?: Span }
  );

export interface ConfTree {
  /** Every logical line. Their extents cover the file, so nothing is lost. */
  readonly lines: readonly ConfLine[];
  readonly directives: readonly Directive[];
  /** Each comment, with the indented lines that it swallows. */
  readonly comments: readonly Span[];
}

function classify({ text, extent }: LogicalLine): ConfLine {
  if (text.value === '') return { text, extent, kind: 'blank' };
  if (text.value.startsWith('#')) return { text, extent, kind: 'comment' };
  const { words, restStart, unclosedQuote } = splitConfWords(text);
  const [keyword] = words;
  if (!keyword) return { text, extent, kind: 'spaces' };
  const span = spanAcross(keyword.span, (words.at(-1) ?? keyword).span);
  const directive = { keyword, args: words.slice(1), rest: sliceWord(text, restStart), span };
  return { text, extent, kind: 'directive', directive, unclosedQuote };
}

// The loader, the lints and the editor all ask for the same file's tree.
const trees = new WeakMap<SourceFile, ConfTree>();

/** Reads a slapd.conf into lines and words exactly as slapd does. It accepts any text. */
export function parseConf(file: SourceFile): ConfTree {
  const known = trees.get(file);
  if (known) return known;
  const lines = joinLines(file).map(classify);
  const directives: Directive[] = [];
  const comments: Span[] = [];
  for (const line of lines) {
    if (line.kind === 'directive') directives.push(line.directive);
    else if (line.kind === 'comment') comments.push(line.text.span);
  }
  const tree = { lines, directives, comments };
  trees.set(file, tree);
  return tree;
}
