const FIGURE = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
const UNITS = [
  ['d', 86_400],
  ['h', 3600],
  ['min', 60],
  ['s', 1],
] as const;

export const UNKNOWN = '–';

export function formatFigure(value: number | undefined): string {
  return value === undefined ? UNKNOWN : FIGURE.format(Math.round(value * 100) / 100);
}

export function formatCount(count: number | undefined): string {
  return count?.toLocaleString('en') ?? UNKNOWN;
}

/** In its largest unit and the next: `3 h 20 min`. */
export function formatDuration(milliseconds: number): string {
  const seconds = Math.floor(milliseconds / 1000);
  const at = UNITS.findIndex(([, size]) => seconds >= size);
  const [large, small] = [UNITS[at], UNITS[at + 1]];
  if (!large) return 'under 1 s';
  const rest = small && Math.floor((seconds % large[1]) / small[1]);
  return `${Math.floor(seconds / large[1])} ${large[0]}${rest ? ` ${rest} ${small[0]}` : ''}`;
}

export function formatClock(time: number, timeStyle: 'short' | 'medium' = 'medium'): string {
  return new Date(time).toLocaleTimeString(undefined, { timeStyle });
}

export function formatMoment(time: number | undefined): string {
  if (time === undefined) return UNKNOWN;
  const date = new Date(time);
  if (date.toDateString() === new Date().toDateString()) return formatClock(time);
  return date.toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' });
}
