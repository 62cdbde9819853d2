import type { RE2JS } from 're2js';
import { type Parsed, parsed } from '../parsed';
import { toByteString } from '../value';
import { Automaton, hasWordEdge } from './automaton';
import { buildEngine, whyUndecidable } from './engine';
import { matchesAllOf } from './inclusion';
import { type PatternShape, samplesOf, shapeOf } from './shape';
import { parsePattern } from './syntax';
import { type PatternNode, foldCase, fromByteText } from './tree';

const ORDINARY_LENGTH = 1000;

export interface Capture {
  readonly text: string;
  /** Offsets in the matched text. Both are -1 for a group that took no part. */
  readonly start: number;
  readonly end: number;
}

/** A POSIX extended pattern: leftmost-longest, on bytes, matched in linear time. */
export class Pattern {
  private engine: RE2JS | undefined;
  private knownSamples: readonly string[] | undefined;
  private knownShape: PatternShape | undefined;
  /** Set where slapd accepts the pattern but we cannot run it. `test` and `match` then find nothing. */
  readonly undecidable: string | undefined;

  constructor(
    readonly source: string,
    readonly groupCount: number,
    private readonly tree: PatternNode,
    private readonly ignoreCase: boolean,
  ) {
    // Only an escape or a count can make a pattern of ordinary length undecidable.
    this.undecidable =
      /[\\{]/.test(source) || source.length > ORDINARY_LENGTH ? whyUndecidable(tree) : undefined;
  }

  get shape(): PatternShape {
    return (this.knownShape ??= shapeOf(this.tree));
  }

  samples(): readonly string[] {
    return (this.knownSamples ??= samplesOf(this.tree));
  }

  sample(): string {
    return this.samples()[0] ?? '';
  }

  /** Whether it surely matches every text that `other` does. */
  includes(other: Pattern): boolean {
    if (this.undecidable || other.undecidable || this.ignoreCase !== other.ignoreCase) return false;
    return this.source === other.source || (this.test(other.sample()) && matchesAllOf(this.tree, other.tree));
  }

  /** It takes bytes in upper case. Undefined for a pattern that it cannot follow. */
  automaton(): Automaton | undefined {
    return this.undecidable || hasWordEdge(this.tree) ? undefined : new Automaton(this.tree);
  }

  test(text: string): boolean {
    const subject = this.subject(toByteString(text));
    if (subject === undefined) return false;
    const { isLiteral, anchoredStart, anchoredEnd, head } = this.shape;
    if (isLiteral) return !(anchoredStart && anchoredEnd) || subject === head;
    return (this.engine ??= buildEngine(this.tree)).test(subject);
  }

  /** The whole match, then each group. */
  match(text: string): Capture[] | undefined {
    const bytes = toByteString(text);
    const subject = this.subject(bytes);
    if (subject === undefined) return undefined;
    const matcher = (this.engine ??= buildEngine(this.tree)).matcher(subject);
    if (!matcher.find()) return undefined;
    const offset = (at: number): number =>
      bytes === text || at < 0 ? at : fromByteText(bytes.slice(0, at)).length;
    return Array.from({ length: this.groupCount + 1 }, (_, group) => {
      const [start, end] = [matcher.start(group), matcher.end(group)];
      return {
        text: start < 0 ? '' : fromByteText(bytes.slice(start, end)),
        start: offset(start),
        end: offset(end),
      };
    });
  }

  /** The text as the engine compares it, or undefined where its literals already rule a match out. */
  private subject(bytes: string): string | undefined {
    if (this.undecidable) return undefined;
    const subject = this.ignoreCase ? foldCase(bytes) : bytes;
    const { anchoredStart, anchoredEnd, head, tail, longestLiteral } = this.shape;
    if ((anchoredStart && !subject.startsWith(head)) || (anchoredEnd && !subject.endsWith(tail)))
      return undefined;
    return subject.includes(longestLiteral) ? subject : undefined;
  }
}

export function compilePattern(source: string, { ignoreCase = true } = {}): Parsed<Pattern> {
  const syntax = parsePattern(source, ignoreCase);
  return syntax.ok
    ? parsed(new Pattern(source, syntax.value.groupCount, syntax.value.tree, ignoreCase))
    : syntax;
}

const MAX_CACHED = 10_000;
const MAX_CACHED_LENGTH = 256;
const cache = new Map<string, Parsed<Pattern>>();

/** `compilePattern` with a cache, since the editor checks each pattern of a text again at every keystroke. */
export function compilePatternCached(source: string): Parsed<Pattern> {
  let pattern = cache.get(source);
  if (pattern) return pattern;
  if (source.length > MAX_CACHED_LENGTH) return compilePattern(source);
  if (cache.size >= MAX_CACHED) cache.clear();
  // A substring would keep the whole text in memory, so the key is a copy.
  const copy = structuredClone(source);
  cache.set(copy, (pattern = compilePattern(copy)));
  return pattern;
}
