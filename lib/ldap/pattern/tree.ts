import { isAscii } from '../value';

/** Patterns work on bytes, as slapd's do. A byte is held as the character with that code. */
export type PatternNode =
  | { readonly kind: 'byte'; readonly byte: number }
  | { readonly kind: 'set'; readonly ranges: readonly ByteRange[]; readonly negated: boolean }
  | { readonly kind: 'sequence' | 'choice'; readonly items: readonly PatternNode[] }
  | { readonly kind: 'group'; readonly item: PatternNode }
  | { readonly kind: 'repeat'; readonly item: PatternNode; readonly min: number; readonly max: number }
  | { readonly kind: 'anchor'; readonly at: Anchor }
  | { readonly kind: 'back-reference' };

export type ByteRange = readonly [first: number, last: number];

export type Anchor = 'start' | 'end' | 'word-edge' | 'no-word-edge' | 'word-start' | 'word-end';

export function fromByteText(bytes: string): string {
  if (isAscii(bytes)) return bytes;
  return new TextDecoder().decode(Uint8Array.from(bytes, (char) => char.charCodeAt(0)));
}

/** Case is ignored by comparing in upper case, and only ASCII letters have a case. */
export function foldCase(bytes: string): string {
  return isAscii(bytes) ? bytes.toUpperCase() : bytes.replace(/[a-z]+/g, (run) => run.toUpperCase());
}

export function someNode(node: PatternNode, test: (node: PatternNode) => boolean): boolean {
  if (test(node)) return true;
  if ('items' in node) return node.items.some((item) => someNode(item, test));
  return 'item' in node && someNode(node.item, test);
}
