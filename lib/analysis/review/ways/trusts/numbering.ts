import { valueAt } from '@/lib/base/memo';

/** Gives equal texts the same small number. */
export function numbering(): (text: string) => number {
  const numbers = new Map<string, number>();
  return (text) => valueAt(numbers, text, () => numbers.size);
}

export function firstPerKind<T>(items: Iterable<T>, kindOf: (item: T) => unknown): T[] {
  const firsts = new Map<unknown, T>();
  for (const item of items) valueAt(firsts, kindOf(item), () => item);
  return [...firsts.values()];
}

export function sortedDistinct(numbers: Iterable<number>): number[] {
  return [...new Set(numbers)].sort((a, b) => a - b);
}
