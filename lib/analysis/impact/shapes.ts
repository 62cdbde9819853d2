import { valueAt } from '@/lib/base/memo';
import type { Population } from '../partition/population';

/** The attributes that an entry has, with `entry` and `children`. Entries that have the same share one. */
export interface Shape {
  readonly id: string;
  readonly names: ReadonlySet<string>;
}

export function shapesOf(population: Population): (position: number) => Shape {
  const shapes = new Map<string, Shape>();
  const byPosition: Shape[] = [];
  return (position) => {
    if (byPosition[position]) return byPosition[position];
    const names = population.entryAt(position).attributes.map(({ description }) => description.name);
    return (byPosition[position] = valueAt(shapes, names.join(), () => ({
      id: String(shapes.size),
      names: new Set(['entry', 'children', ...names]),
    })));
  };
}
