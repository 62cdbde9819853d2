// Finds passwords and keys by their names, also where they are commented out, misspelt or badly quoted.
// That keeps them out of plans and messages. For viewers it is not enough: see viewer-copy.ts.
import { distance } from 'fastest-levenshtein';
import { findSecretAssertions, hashSchemeOf, isSecretName } from '@/lib/ldap/secret-values';
import { fromBase64 } from '@/lib/ldap/value';
import { CATALOG, attributeNames, entriesNamed } from './catalog/catalog';
import type { TextEdit } from './diagnostic';
import { applyEdits } from './edits';
import { detectFormat } from './format';
import type { SourceFile } from './source';
import { HIDDEN_VALUE, MASK } from './stand-ins';
import { confLines } from './syntax/conf-parser';
import type { Span, Word } from './syntax/types';
import { JoinedWord, type Segment, sliceWord } from './syntax/word';

const SECRET_KEYWORDS = CATALOG.filter(({ secret }) => secret === 'arguments')
  .flatMap((entry) => [entry.name, ...entry.aliases, ...attributeNames(entry)])
  .map((name) => name.toLowerCase());

function isSecretKeyword(word: string): boolean {
  const name = word.replace(/["\\]|[;:].*/g, '').toLowerCase();
  const known = entriesNamed(name);
  if (known.length > 0) return known.some(({ secret }) => secret === 'arguments');
  const maxDistance = name.length > 7 ? 2 : 1;
  return (
    SECRET_KEYWORDS.some((keyword) => distance(name, keyword) <= maxDistance) ||
    /^r[ot]{2,3}(pw|wp)$|^root-?pass/.test(name)
  );
}

function isSecretOption(word: string): boolean {
  const name = word.replace(/["\\]/g, '').toLowerCase();
  return /^(cred|bindpw$|pass(wd|word)$)/.test(name) || distance(name, 'credentials') <= 2;
}

const HASH = /\{(?:S?SHA\d*|S?MD5|CRYPT|ARGON2|PBKDF2[\w-]*|APR1|BSDMD5)\}([^\s"]{8,})/dgi;
const URL_PASSWORD = /(?::\/\/[^\s/:@]*:(?=[^\s/]*@)|bindpw=)([^\s/,"]+?)(?=@[^@\s]*(?:\s|$)|[\s,"]|$)/dgi;
const RULE_VALUE = /\battrs?="?([\w.;-]+)"?\s+val[\w./]*=("(?:\\.|[^"\\])*"|\S+)/dgi;
const OPTION = /(?<![^\s"#,;])([\w"\\-]+)\s*=\s*/g;
// The value, and the loose words after it that an unquoted space would have split off.
const OPTION_VALUE =
  /(?:"(?:\\.|[^"\\])*(?:"|$)|\\.|[^\s"])+(?:\s+(?!attrsonly|strictrefresh|lazycommit)[^\s=]+(?=\s|$))*/sy;

const AT_LINE_START = /(?<=(?:^|\n)(?:#cn=config )?(?:#|[^\S\n])*)/y;

type Range = readonly [start: number, end: number];

/** Of two edits that overlap only one would be made, so they are joined. */
function withoutOverlaps(ranges: readonly Range[]): Range[] {
  const joined: [number, number][] = [];
  for (const [start, end] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const last = joined.at(-1);
    if (last && start < last[1]) last[1] = Math.max(last[1], end);
    else joined.push([start, end]);
  }
  return joined;
}

/** The secrets among options such as `credentials=`, in URLs, filters and rules, and hashes wherever they stand. */
function rangesInText(text: string): Range[] {
  const ranges: Range[] = [
    ...findSecretAssertions(text, isSecretName),
    ...[...text.matchAll(RULE_VALUE)].flatMap(({ 1: name = '', indices }) =>
      isSecretName(name) && indices?.[2] ? [indices[2]] : [],
    ),
    ...[...text.matchAll(HASH), ...text.matchAll(URL_PASSWORD)].flatMap(({ indices }) =>
      indices?.[1] ? [indices[1]] : [],
    ),
  ].filter(([start, end]) => text.slice(start, end).replace(/["\])]+$|^"/g, '') !== HIDDEN_VALUE);
  for (const { 0: head, 1: name = '', index } of text.matchAll(OPTION)) {
    if (!isSecretOption(name)) continue;
    const start = index + head.length;
    // The quote may have opened before the name, as in "credentials=two words".
    const isInQuotes = name.split('"').length % 2 === 0;
    OPTION_VALUE.lastIndex = 0;
    const length = OPTION_VALUE.exec((isInQuotes ? '"' : '') + text.slice(start))?.[0].length ?? 0;
    const end = start + length - (isInQuotes ? 1 : 0);
    ranges.push([start, isInQuotes && text[end - 1] === '"' ? end - 1 : end]);
  }
  return withoutOverlaps(ranges.filter(([start, end]) => end > start));
}

/** The range from `start` to the end, without a hash's scheme, which is no secret. */
function wholeValue(text: string, start: number): Range[] {
  const quote = text[start] === '"' ? '"' : '';
  const name = hashSchemeOf(text.slice(start + quote.length));
  const scheme = name && quote + name;
  const end = text.trimEnd().length - (scheme.startsWith('"') && text.trimEnd().endsWith('"') ? 1 : 0);
  return end > start + scheme.length ? [[start + scheme.length, end]] : [];
}

function rangesInLine(line: Word, fileText: string): Range[] {
  const isComment = line.value.startsWith('#');
  for (const { 0: head, 1: word = '', index } of line.value.matchAll(/(?<![^\s#])([^\s#]+)\s+(?=\S)/g)) {
    const { start } = line.spanOf(index, index + 1);
    AT_LINE_START.lastIndex = start;
    const opensLine = AT_LINE_START.test(fileText);
    const isKeyword = opensLine ? isSecretKeyword(word) : !isComment && word.toLowerCase() === 'rootpw';
    if (isKeyword)
      return [...rangesInText(line.value.slice(0, index)), ...wholeValue(line.value, index + head.length)];
  }
  return rangesInText(line.value);
}

/** The edit that masks a span. It keeps the line breaks, and the backslashes or indents that continue lines. */
export function maskEdit(span: Span, fileText: string, standIn = MASK): TextEdit {
  const breaks = fileText.slice(span.start, span.end).match(/\\?\r?\n[ \t]?/g) ?? [];
  return { span, text: standIn + breaks.join('') };
}

function confEdits(file: SourceFile): TextEdit[] {
  const edits: TextEdit[] = [];
  for (const { text } of confLines(file))
    for (const [start, end] of rangesInLine(text, file.text))
      edits.push(maskEdit(text.spanOf(start, end), file.text));
  return edits;
}

// The LDIF reader is not used here, because it skips comments and broken lines, which may hold secrets too.
export const FOLDED_LINE = /^.+(?:\r?\n .*)*/gm;

function unfolded(path: string, folded: string, offset: number): Word {
  const segments: Segment[] = [];
  let value = '';
  for (const { 0: text, index } of folded.matchAll(/(?<=^|\n )[^\r\n]*/g)) {
    segments.push({ from: value.length, offset: offset + index });
    value += text;
  }
  return new JoinedWord(value, path, segments);
}

function ldifLineEdits(line: Word, fileText: string): TextEdit[] {
  const [head = '', name = '', colons] = /^[#\s]*([\w;-]+)\s*(::|:|\s)\s*/.exec(line.value) ?? [];
  const isSecret =
    isSecretKeyword(name) || (entriesNamed(name).length === 0 && colons !== ' ' && isSecretName(name));
  if (colons !== '::') {
    const ranges = isSecret ? wholeValue(line.value, head.length) : rangesInText(line.value);
    return ranges.map(([start, end]) => maskEdit(line.spanOf(start, end), fileText));
  }
  const decoded = fromBase64(line.value.slice(head.length).trim());
  const plain = typeof decoded === 'string' ? decoded : undefined;
  const isSuspect = plain === undefined && entriesNamed(name).some(({ secret }) => secret);
  const ranges = isSecret || isSuspect ? wholeValue(plain ?? MASK, 0) : rangesInText(plain ?? '');
  if (ranges.length === 0) return [];
  const shown = applyEdits(
    plain ?? MASK,
    ranges.map(([start, end]) => ({ span: { file: '', start, end }, text: MASK })),
  );
  const edit = maskEdit(sliceWord(line, line.value.indexOf('::') + 1).span, fileText);
  return [{ ...edit, text: ` ${shown.replace(/\s/g, ' ')}${edit.text.slice(MASK.length)}` }];
}

function secretEdits(file: SourceFile): TextEdit[] {
  if (detectFormat(file.text) === 'slapd.conf') return confEdits(file);
  return [...file.text.matchAll(FOLDED_LINE)].flatMap(({ 0: folded, index }) =>
    ldifLineEdits(unfolded(file.path, folded, index), file.text),
  );
}

/** The same file, line for line, with each secret replaced. A hash keeps its scheme. */
export function maskSecrets(file: SourceFile): SourceFile {
  return { ...file, text: applyEdits(file.text, secretEdits(file)) };
}

/** For a message or a single value that may quote options such as `credentials=`. */
export function maskSecretsInText(text: string): string {
  return applyEdits(
    text,
    rangesInText(text).map(([start, end]) => ({ span: { file: '', start, end }, text: MASK })),
  );
}
