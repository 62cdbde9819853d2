// A pattern as states that take one byte at a time, for questions about all the texts that it matches.
import { type ByteRange, type PatternNode, someNode } from './tree';

/** The ends of the text count as two more symbols, which the anchors consume. */
export const START = 256;
const END = 257;

/** The automaton cannot follow such a pattern. */
export function hasWordEdge(tree: PatternNode): boolean {
  return someNode(tree, (node) => node.kind === 'anchor' && node.at !== 'start' && node.at !== 'end');
}

export interface State {
  readonly id: number;
  readonly accepts?: (symbol: number) => boolean;
  readonly next: State[];
}

export class Automaton {
  private count = 0;
  readonly final: State = this.state([]);
  private readonly first: State;

  /** `edges` collects the symbols at which some state's answer changes. */
  constructor(
    tree: PatternNode,
    private readonly edges = new Set<number>(),
  ) {
    this.first = this.state([this.build(tree, this.final)]);
    this.first.next.push(this.state([this.first], () => true));
  }

  /** The states before the first byte. */
  begin(): State[] {
    return this.step(this.closure([this.first]), START);
  }

  /** Whether a text that ends in these states matches. */
  matchesAt(states: readonly State[]): boolean {
    return this.step(states, END)[0] === this.final;
  }

  /** The states that wait for a symbol, and the final one, reached without consuming any. */
  private closure(states: readonly State[]): State[] {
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
