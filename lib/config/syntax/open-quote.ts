// Finds a word that a missing quote has made swallow the words after it.
import type { Directive, Word } from './types';

/** What begins another clause or option. */
const LATER_ARGUMENT =
  /\s(by\s+(\*|(self|users|anonymous)\s|(dn|group|set|peername)\S*=)|(type|retry|bindmethod|binddn|credentials|searchbase|filter|scope|attrs|starttls|schemachecking|mode|(size|time)(\.\w+)?)=)/i;

/** slapd.conf refuses a quote that is never closed, but not two slips that pair up. cn=config refuses neither. */
export function swallowingWord({ args, rest }: Directive): Word | undefined {
  if (!rest.value.includes('"')) return undefined;
  const quotes = rest.value.replace(/\\./g, '').split('"').length - 1;
  return args.find(
    ({ value }, index) =>
      /\s/.test(value) &&
      (LATER_ARGUMENT.test(value) ||
        (quotes % 2 === 1 &&
          (value.includes('"') || (index === args.length - 1 && !/"\s*$/.test(rest.value))))),
  );
}
