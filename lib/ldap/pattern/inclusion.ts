// Whether one pattern matches every text that another does, by running their automata side by side.
import { Automaton, START, type State, hasWordEdge } from './automaton';
import type { PatternNode } from './tree';

const MAX_STATES = 2000;

/**
 * Whether `wide` matches every text that `narrow` does. It is also false if that takes too long to tell. Both
 * trees are case-folded.
 */
export function matchesAllOf(wide: PatternNode, narrow: PatternNode): boolean {
  if (hasWordEdge(wide) || hasWordEdge(narrow)) return false;
  const edges = new Set([1]);
  const [outer, inner] = [new Automaton(wide, edges), new Automaton(narrow, edges)];
  const symbols = [...edges].filter((symbol) => symbol < START);
  const pairs = new Map<string, [State[], State[]]>([['', [outer.begin(), inner.begin()]]]);
  for (const [inOuter, inInner] of pairs.values()) {
    if (inOuter[0] === outer.final) continue;
    if (pairs.size > MAX_STATES) return false;
    if (inner.matchesAt(inInner) && !outer.matchesAt(inOuter)) return false;
    for (const symbol of symbols) {
      const pair: [State[], State[]] = [outer.step(inOuter, symbol), inner.step(inInner, symbol)];
      const key = pair.map((states) => states.map(({ id }) => id).join()).join(' ');
      if (!pairs.has(key)) pairs.set(key, pair);
    }
  }
  return true;
}
