import { countLines } from '../limits';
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
  const lines = Array.from(joinLines(file), classify);
  const directives: Directive[] = [];
  for (const line of lines) if (line.kind === 'directive') directives.push(line.directive);
  const tree = { lines, directives };
  trees.set(file, tree);
  return tree;
}

/** A tree takes about a kilobyte for each line, however short. */
const MAX_KEPT_LINES = 200_000;

/** The lines of `parseConf`. Those of a very long file are made one by one, so a reader can drop them or stop early. */
export function* confLines(file: SourceFile): Generator<ConfLine> {
  if (trees.has(file) || countLines(file.text) <= MAX_KEPT_LINES) yield* parseConf(file).lines;
  else for (const line of joinLines(file)) yield classify(line);
}
