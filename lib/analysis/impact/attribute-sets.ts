import { valueAt } from '@/lib/base/memo';
import type { Population } from '../partition/population';

/** An entry's attribute names, with `entry` and `children`. Entries with equal names share one object. */
export interface AttributeSet {
  readonly id: string;
  readonly names: ReadonlySet<string>;
}

export function attributeSetsOf(population: Population): (position: number) => AttributeSet {
  const shapes = new Map<string, AttributeSet>();
  const byPosition: AttributeSet[] = [];
  return (position) => {
    if (byPosition[position]) return byPosition[position];
    const names = population.entryAt(position).attributes.map(({ description }) => description.name);
    return (byPosition[position] = valueAt(shapes, names.join(), () => ({
      id: String(shapes.size),
      names: new Set(['entry', 'children', ...names]),
    })));
  };
}
