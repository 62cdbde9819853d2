import { randomInt } from 'node:crypto';

/** How many cases a test against real programs runs: few in `npm test`, all in `npm run conformance`. */
export function caseCount(quick: number, full: number): number {
  return process.env.CONFORMANCE ? full : quick;
}

/** A repeatable source of choices. `SEED=7` explores other cases, and `SEED=random` picks and prints one. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = seed + Math.imul(seedOffset(), 0x2545f491);
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  }

  /** Both ends included. */
  integer(lowest: number, highest: number): number {
    return lowest + Math.floor(this.fraction() * (highest - lowest + 1));
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    if (choices.length === 0) throw new Error('There is nothing to pick from.');
    return choices[this.integer(0, choices.length - 1)] as T;
  }

  shuffle<T>(items: readonly T[]): T[] {
    return items
      .map((item) => ({ item, rank: this.fraction() }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ item }) => item);
  }

  /** Between `fewest` and `most` different items. */
  some<T>(choices: readonly T[], fewest: number, most: number): T[] {
    return this.shuffle(choices).slice(0, this.integer(fewest, most));
  }

  times<T>(fewest: number, most: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.integer(fewest, most) }, (_, index) => make(index));
  }
}

function seedOffset(): number {
  if (process.env.SEED === 'random') {
    process.env.SEED = String(randomInt(1, 2 ** 30));
    console.log(`SEED=${process.env.SEED}`);
  }
  return Number(process.env.SEED ?? 0);
}
