// Whether one pattern matches every text that another does, by running their automata side by side.
import { type ByteRange, type PatternNode, someNode } from './tree';

/** The ends of the text count as two more symbols, which the anchors consume. */
const START = 256;
const END = 257;
const MAX_STATES = 2000;

interface State {
  readonly id: number;
  readonly accepts?: (symbol: number) => boolean;
  readonly next: State[];
}

class Automaton {
  private count = 0;
  readonly final: State = this.state([]);
  readonly first: State;

  /** `edges` collects the symbols at which some state's answer changes. */
  constructor(
    tree: PatternNode,
    private readonly edges: Set<number>,
  ) {
    this.first = this.state([this.build(tree, this.final)]);
    this.first.next.push(this.state([this.first], () => true));
  }

  /** The states that wait for a symbol, and the final one, reached without consuming any. */
  closure(states: readonly State[]): State[] {
    const reached = new Set(states);
    for (const state of reached) if (!state.accepts) for (const next of state.next) reached.add(next);
    return reached.has(this.final)
      ? [this.final]
      : [...reached].filter(({ accepts }) => accepts).sort((a, b) => a.id - b.id);
  }

  step(states: readonly State[], symbol: number): State[] {
    return this.closure(
      states.flatMap((state) => (state === this.final ? state : state.accepts?.(symbol) ? state.next : [])),
    );
  }

  private state(next: State[], accepts?: State['accepts']): State {
    return { id: this.count++, accepts, next };
  }

  private symbols(ranges: readonly ByteRange[], negated: boolean, next: State): State {
    for (const [first, last] of ranges) this.edges.add(first).add(last + 1);
    const isListed = (symbol: number): boolean =>
      ranges.some(([first, last]) => first <= symbol && symbol <= last);
    return this.state([next], (symbol) => (negated ? symbol < START && !isListed(symbol) : isListed(symbol)));
  }

  private build(node: PatternNode, next: State): State {
    switch (node.kind) {
      case 'byte':
        return this.symbols([[node.byte, node.byte]], false, next);
      case 'set':
        return this.symbols(node.ranges, node.negated, next);
      case 'sequence':
        return node.items.reduceRight((after: State, item) => this.build(item, after), next);
      case 'choice':
        return this.state(node.items.map((item) => this.build(item, next)));
      case 'group':
        return this.build(node.item, next);
      case 'repeat': {
        let state = this.state([next]);
        if (node.max === Infinity) state.next.push(this.build(node.item, state));
        else
          for (let copy = node.min; copy < node.max; copy++)
            state = this.state([next, this.build(node.item, state)]);
        for (let copy = 0; copy < node.min; copy++) state = this.build(node.item, state);
        return state;
      }
      default: {
        const symbol = node.kind === 'anchor' && node.at === 'start' ? START : END;
        return this.state([next], (actual) => actual === symbol);
      }
    }
  }
}

/**
 * Whether `wide` matches every text that `narrow` does. It is also false if that takes too long to tell. Both
 * trees are case-folded.
 */
export function matchesAllOf(wide: PatternNode, narrow: PatternNode): boolean {
  const hasWordEdge = (node: PatternNode): boolean =>
    node.kind === 'anchor' && node.at !== 'start' && node.at !== 'end';
  if (someNode(wide, hasWordEdge) || someNode(narrow, hasWordEdge)) return false;
  const edges = new Set([1]);
  const [outer, inner] = [new Automaton(wide, edges), new Automaton(narrow, edges)];
  const symbols = [...edges].filter((symbol) => symbol < START);
  const begin = (automaton: Automaton): State[] =>
    automaton.step(automaton.closure([automaton.first]), START);
  const pairs = new Map<string, [State[], State[]]>([['', [begin(outer), begin(inner)]]]);
  for (const [inOuter, inInner] of pairs.values()) {
    if (inOuter[0] === outer.final) continue;
    if (pairs.size > MAX_STATES) return false;
    if (inner.step(inInner, END)[0] === inner.final && outer.step(inOuter, END)[0] !== outer.final)
      return false;
    for (const symbol of symbols) {
      const pair: [State[], State[]] = [outer.step(inOuter, symbol), inner.step(inInner, symbol)];
      const key = pair.map((states) => states.map(({ id }) => id).join()).join(' ');
      if (!pairs.has(key)) pairs.set(key, pair);
    }
  }
  return true;
}
