import { countOf } from './plural';

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

/** Seconds in the largest unit that gives a whole number: "15 minutes". */
export function durationInWords(seconds: number): string {
  const [unit, size] = UNITS.find(([, each]) => seconds > 0 && seconds % each === 0) ?? ['second', 1];
  return countOf(seconds / size, unit);
}
