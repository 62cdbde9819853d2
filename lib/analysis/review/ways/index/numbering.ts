import { valueAt } from '@/lib/base/memo';

/** Gives equal texts the same small number. */
export function numbering(): (text: string) => number {
  const numbers = new Map<string, number>();
  return (text) => valueAt(numbers, text, () => numbers.size);
}

/** The first of each kind. */
export function onePerKind(positions: Iterable<number>, kindOf: (position: number) => unknown): number[] {
  const first = new Map<unknown, number>();
  for (const position of positions) valueAt(first, kindOf(position), () => position);
  return [...first.values()];
}

export function sortedDistinct(numbers: Iterable<number>): number[] {
  return [...new Set(numbers)].sort((a, b) => a - b);
}
