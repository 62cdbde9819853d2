import { Random } from './random';

const ODD_STRINGS = [
  ...'\\"\'()[]{}<>=,+;:*&|!#$^?/.-~% \t\n\r\0',
  ...['\r\n', '\n ', '\n\n', '\\\n', '\\00', '\\ff', '::', '$1', '${v0}', '{99999}', '%ff'],
  ...['é', 'İ', 'ß', '\u00a0', '\u2028', '\ufeff', '😀', '__proto__', 'constructor', '-1', '9'.repeat(30)],
];
/** Enough to overflow the stack of a reader that recurses. */
const HUGE_REPEAT_COUNT = 12_000;
const SLOW_MS = 2000;

function damageOnce(text: string, donors: readonly string[], random: Random): string {
  const start = random.integer(0, text.length);
  const end = Math.min(text.length, start + random.pick([0, 1, 1, 2, 5, 20]));
  const part = text.slice(start, end);
  const donor = random.pick(donors);
  const from = random.integer(0, donor.length);
  const replacement = random.chance(0.02)
    ? (random.chance(0.5) ? part : random.pick(ODD_STRINGS)).repeat(HUGE_REPEAT_COUNT)
    : random.pick([
        '',
        part + part,
        part.toUpperCase(),
        random.pick(ODD_STRINGS),
        random.pick(ODD_STRINGS) + part,
        donor.slice(from, from + random.integer(1, 40)),
      ]);
  return random.chance(0.03) ? text.slice(0, start) : text.slice(0, start) + replacement + text.slice(end);
}

/**
 * Gives `check` damaged copies of the samples, and names the text that it fails on. `FUZZ=100` tries a hundred
 * times as many and also names the slow ones; `SEED` picks others.
 */
export function fuzz(
  samples: readonly string[],
  count: number,
  check: (text: string, random: Random) => void,
): void {
  const random = new Random(count);
  for (let left = count * Number(process.env.FUZZ ?? 1); left > 0; left--) {
    let text = random.pick(samples);
    for (let edits = random.integer(1, 4); edits > 0; edits--) text = damageOnce(text, samples, random);
    // A file in any encoding holds no half of a surrogate pair.
    text = text.replace(/\p{Cs}/gu, '?');
    const shown = (): string => JSON.stringify(text.replace(/(.{1,30}?)\1{200,}/gs, '$1$1…'));
    const start = performance.now();
    try {
      check(text, random);
    } catch (cause) {
      throw new Error(`Failed on ${shown()}`, { cause });
    }
    const ms = Math.round(performance.now() - start);
    if (process.env.FUZZ && ms > SLOW_MS)
      console.log(`${ms} ms for ${text.length} characters: ${shown().slice(0, 300)}`);
  }
}
