import { RE2JS } from 're2js';
import { type PatternNode, someNode } from './tree';

/** Matching costs the program's size for each byte of the text, so the size is bounded. */
const MAX_PROGRAM_SIZE = 20_000;
const MAX_NESTED_COUNT = 1000;

const ANCHORS = { start: '\\A', end: '\\z', 'word-edge': '\\b', 'no-word-edge': '\\B' } as const;

function measure(node: PatternNode): { size: number; count: number } {
  const parts = ('items' in node ? node.items : 'item' in node ? [node.item] : []).map(measure);
  const copies = node.kind === 'repeat' ? Math.max(node.max === Infinity ? node.min : node.max, 1) : 1;
  return {
    size: copies * parts.reduce((sum, part) => sum + part.size, 1),
    count: copies * parts.reduce((most, part) => Math.max(most, part.count), 1),
  };
}

/** Why a pattern that slapd accepts cannot be run in linear time, if it cannot. */
export function whyUndecidable(tree: PatternNode): string | undefined {
  if (someNode(tree, (node) => node.kind === 'back-reference')) return 'it has a back-reference';
  if (someNode(tree, (node) => node.kind === 'anchor' && !(node.at in ANCHORS)))
    return 'it has `\\<` or `\\>`';
  const { size, count } = measure(tree);
  return size > MAX_PROGRAM_SIZE || count > MAX_NESTED_COUNT
    ? 'it is too large, or repeats too often'
    : undefined;
}

function toRe2(node: PatternNode): string {
  const hex = (byte: number): string => `\\x{${byte.toString(16)}}`;
  switch (node.kind) {
    case 'byte':
      return hex(node.byte);
    case 'set':
      if (node.ranges.length === 0) return '(?s:.)';
      return `[${node.negated ? '^' : ''}${node.ranges.map((range) => range.map(hex).join('-')).join('')}]`;
    case 'sequence':
      return node.items.map(toRe2).join('');
    case 'choice': {
      // The C library tries an empty first branch after the second.
      const [first = '', second = '', ...rest] = node.items.map(toRe2);
      return (first === '' ? [second, first, ...rest] : [first, second, ...rest]).join('|');
    }
    case 'group':
      return `(${toRe2(node.item)})`;
    case 'repeat':
      return `(?:${toRe2(node.item)}){${node.min},${node.max === Infinity ? '' : node.max}}`;
    case 'anchor':
      return ANCHORS[node.at as keyof typeof ANCHORS];
    case 'back-reference':
      throw new Error('A back-reference cannot be run.');
  }
}

export function buildEngine(tree: PatternNode): RE2JS {
  return RE2JS.compile(toRe2(tree), RE2JS.LONGEST_MATCH);
}
