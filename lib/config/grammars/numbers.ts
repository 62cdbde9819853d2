import { type WordParser, invalid, oneOf, wordParser } from './combinators';

export const INT_MAX = 2 ** 31 - 1;

const DECIMAL = /^\s*([+-]?)(\d+)$/;
const ANY_BASE = /^\s*([+-]?)(0x[\da-f]+|0[0-7]*|[1-9]\d*)$/i;

/** A number as C reads it: with `anyBase`, `0x10` is sixteen and `010` is eight. */
export function parseInteger(text: string, anyBase: boolean): bigint | undefined {
  const [, sign, digits] = (anyBase ? ANY_BASE : DECIMAL).exec(text) ?? [];
  if (digits === undefined) return undefined;
  const size = BigInt(anyBase ? digits.replace(/^0(?=\d)/, '0o') : digits);
  return sign === '-' ? -size : size;
}

function numberIn(lowest: number, highest: number | bigint, anyBase: boolean): WordParser<number> {
  return (word, context) => {
    const value = parseInteger(word.value, anyBase);
    if (value === undefined) return invalid(word, context, `Expected a whole number, not "${word.value}".`);
    if (value < lowest) return invalid(word, context, `The lowest value allowed is ${lowest}.`);
    if (value > highest) return invalid(word, context, `The highest value allowed is ${highest}.`);
    return Number(value);
  };
}

/** Decimal, hexadecimal or octal. */
export function integer(lowest = 0, highest: number | bigint = INT_MAX): WordParser<number> {
  return numberIn(lowest, highest, true);
}

export function decimal(lowest = -INT_MAX - 1, highest: number | bigint = INT_MAX): WordParser<number> {
  return numberIn(lowest, highest, false);
}

export const signed = integer(-INT_MAX - 1);
export const unsigned = integer(0, 2 ** 32 - 1);
export const unsignedLong = integer(0, 2n ** 64n - 1n);

const DURATION = /^(?:\s*\+?(\d+)d)?(?:\s*\+?(\d+)h)?(?:\s*\+?(\d+)m)?(?:\s*\+?(\d+)s)?(?:\s*\+?(\d+))?$/;
const UNIT_SECONDS = [86_400, 3600, 60, 1, 1];

/** Seconds, or a time such as `1d12h`. */
export function duration(lowest = 0, highest = Infinity): WordParser<number> {
  return (word, context) => {
    const parts = DURATION.exec(word.value);
    if (!parts)
      return invalid(word, context, `Expected seconds or a time such as 1d2h30m, not "${word.value}".`);
    const seconds = UNIT_SECONDS.reduce((sum, unit, index) => sum + unit * Number(parts[index + 1] ?? 0), 0);
    if (seconds < lowest) return invalid(word, context, `The shortest time allowed is ${lowest} s.`);
    return seconds > highest ? invalid(word, context, `The longest time allowed is ${highest} s.`) : seconds;
  };
}

const switchWord = oneOf('on', 'off', 'true', 'false', 'yes', 'no');

export const onOff: WordParser<boolean> = wordParser(
  (word, context) => {
    const value = switchWord(word, context);
    return value && ['on', 'true', 'yes'].includes(value);
  },
  () => ({ words: ['on', 'off'] }),
);
