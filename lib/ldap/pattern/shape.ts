import { type PatternNode, fromByteText } from './tree';

/** What is true of every text that a pattern matches. Literals are bytes, case-folded if the pattern ignores case. */
export interface PatternShape {
  readonly anchoredStart: boolean;
  readonly anchoredEnd: boolean;
  /** The literal with which a match starts, and the one with which it ends. */
  readonly head: string;
  readonly tail: string;
  /** The longest literal that every match holds. */
  readonly longestLiteral: string;
  /** The pattern is `head` and nothing else, apart from its anchors. */
  readonly isLiteral: boolean;
}

function flatten(node: PatternNode, items: PatternNode[] = []): PatternNode[] {
  if (node.kind === 'group') flatten(node.item, items);
  else if (node.kind === 'sequence') for (const item of node.items) flatten(item, items);
  else items.push(node);
  return items;
}

function isAnchored(items: readonly PatternNode[], at: 'start' | 'end'): boolean {
  const edge = items.at(at === 'start' ? 0 : -1);
  if (edge?.kind === 'choice') return edge.items.every((item) => isAnchored(flatten(item), at));
  return edge?.kind === 'anchor' && edge.at === at;
}

export function shapeOf(tree: PatternNode): PatternShape {
  const items = flatten(tree);
  const runs: string[] = [];
  let run = '';
  items.forEach((item, index) => {
    if (item.kind === 'byte') {
      run += String.fromCharCode(item.byte);
      return;
    }
    const edge = item.kind === 'anchor' ? item.at : undefined;
    if ((edge === 'start' && index === 0) || (edge === 'end' && index === items.length - 1)) return;
    runs.push(run);
    run = '';
  });
  runs.push(run);
  return {
    anchoredStart: isAnchored(items, 'start'),
    anchoredEnd: isAnchored(items, 'end'),
    head: runs[0] ?? '',
    tail: run,
    longestLiteral: runs.reduce((longest, next) => (next.length > longest.length ? next : longest)),
    isLiteral: runs.length === 1,
  };
}

const SAMPLE_BYTES = Array.from('X1A0.-_,=/: ', (char) => char.charCodeAt(0));
const MAX_SAMPLES = 8;
const LONGEST_SAMPLE = 2000;

/** One text for each of the first few alternatives. */
function sampleBytes(node: PatternNode, isRepeated = false): string[] {
  switch (node.kind) {
    case 'byte':
      return [String.fromCharCode(node.byte)];
    case 'set': {
      // A lone dot is nearly always meant as one, as in a host name.
      if (node.negated && node.ranges.length === 0 && !isRepeated) return ['.'];
      const fits = (byte: number): boolean =>
        node.ranges.some(([first, last]) => first <= byte && byte <= last) !== node.negated;
      return [String.fromCharCode(SAMPLE_BYTES.find(fits) ?? node.ranges[0]?.[0] ?? 0)];
    }
    case 'sequence':
      return node.items.reduce(
        (heads, item) => {
          const tails = sampleBytes(item);
          return heads.flatMap((head) => tails.map((tail) => head + tail)).slice(0, MAX_SAMPLES);
        },
        [''],
      );
    case 'choice':
      return node.items
        .slice(0, MAX_SAMPLES)
        .flatMap((item) => sampleBytes(item))
        .slice(0, MAX_SAMPLES);
    case 'group':
      return sampleBytes(node.item);
    case 'repeat': {
      const isWildcard = node.item.kind === 'set' && node.max > 1;
      const count = Math.min(Math.max(node.min, isWildcard ? 1 : 0), LONGEST_SAMPLE);
      const once = sampleBytes(node.item, true).map((text) => text.slice(0, LONGEST_SAMPLE));
      return count === 0 ? ['', ...once] : once.map((text) => text.repeat(count));
    }
    default:
      return [''];
  }
}

/** Short texts that the pattern is likely to match, the plainest first. Test them before relying on that. */
export function samplesOf(tree: PatternNode): string[] {
  return sampleBytes(tree).map((bytes) => fromByteText(bytes).toLowerCase());
}
