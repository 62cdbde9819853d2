import { valueAt, addCount } from '@/lib/base/memo';

/** Gives equal texts the same small number. */
export function numbering(): (text: string) => number {
  const numbers = new Map<string, number>();
  return (text) => valueAt(numbers, text, () => numbers.size);
}

/** The first few of each kind. */
export function firstPerKind(
  items: Iterable<number>,
  count: number,
  kindOf: (item: number) => unknown,
): number[] {
  const counts = new Map<unknown, number>();
  return [...items].filter((item) => {
    const kind = kindOf(item);
    addCount(counts, kind, 1);
    return (counts.get(kind) ?? 0) <= count;
  });
}

export function sortedDistinct(numbers: Iterable<number>): number[] {
  return [...new Set(numbers)].sort((a, b) => a - b);
}
