import { plural } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';

const MAX_RANGES = 5;

/** Such as "lines 3, 5–9 and 12". */
export function describeLines(lines: readonly number[]): string {
  const ranges: [first: number, last: number][] = [];
  for (const line of lines) {
    const last = ranges.at(-1);
    if (last?.[1] === line - 1) last[1] = line;
    else ranges.push([line, line]);
  }
  const shown = ranges
    .slice(0, MAX_RANGES)
    .map(([first, last]) => (first === last ? `${first}` : `${first}–${last}`));
  const more = ranges.slice(MAX_RANGES).reduce((sum, [first, last]) => sum + last - first + 1, 0);
  return `${plural(lines.length, 'line')} ${listed(more > 0 ? [...shown, `${more} more`] : shown)}`;
}
