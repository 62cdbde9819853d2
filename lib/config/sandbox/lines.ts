import { type DirectiveName, currentName } from '../catalog/names';
import type { CatalogEntry } from '../catalog/types';
import { sourceFromText } from '../source';
import { joinLines } from '../syntax/lines';
import type { Directive } from '../syntax/types';
import { quoteConfWord } from '../syntax/words';

/** The workspace cannot become a sandbox. The message is for the user. */
export class SandboxRefusal extends Error {}

// Even at four bytes a character, this stays below what slapd reads of a line. A fold cannot follow a backslash.
const FOLD = /.{300}.*?[^\\](?=.)/gsu;

/** One logical line, or nothing if slapd would read any part of the text as another directive. */
function asOneLine(text: string): string | undefined {
  if (/\p{Cc}|\\$/u.test(text.replaceAll('\t', ' '))) return undefined;
  const folded = text.replace(FOLD, '$&\\\n');
  const [first, second] = joinLines(sourceFromText('', `${folded}\n`));
  return first?.text.value === text && !second ? folded : undefined;
}

export function line(keyword: DirectiveName, ...words: string[]): string {
  const text = asOneLine([keyword, ...words.map(quoteConfWord)].join(' '));
  if (text === undefined) throw unwritable(keyword);
  return text;
}

/** The keyword is the catalog's and the arguments are quoted anew, so none of the original text is copied. */
export function formatDirective(entry: CatalogEntry, { args, rest }: Directive): string {
  const { name, form } = entry;
  if (form !== 'verbatim') return line(currentName(entry), ...args.map(({ value }) => value));
  const text = asOneLine(`${name} ${rest.value.replace(/[\r\n]/g, ' ').trim()}`);
  if (text === undefined) throw unwritable(name);
  return text;
}

function unwritable(keyword: string): SandboxRefusal {
  return new SandboxRefusal(
    `A value of ${keyword} holds a control character or a long run of backslashes, which slapd.conf cannot carry.`,
  );
}
