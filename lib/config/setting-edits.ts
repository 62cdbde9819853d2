// Edits that add settings to a database, in either format.
import { formatLdifLine } from '@/lib/ldap/ldif/write';
import type { AttributeName, CurrentName } from './catalog/names';
import type { TextEdit } from './diagnostic';
import { insertion, lineAfter } from './edits';
import { wholeLines } from './locate';
import { allSettingsOf, lastSetting } from './model/settings';
import type { Config, Database } from './model/types';
import { lineBreakOf } from './source';
import type { Directive, Span } from './syntax/types';
import { quoteConfWord, quoteOlcWord } from './syntax/words';

function textOf({ files }: Config, { file }: Span): string {
  return files.find(({ path }) => path === file)?.text ?? '';
}

export function settingLine(
  { format }: Config,
  keyword: CurrentName,
  attribute: AttributeName,
  value: string,
): string {
  return format === 'slapd.conf' ? `${keyword} ${value}` : `${attribute}: ${value}`;
}

/** Adds lines after the database's `directory`, where they can belong to no overlay. */
export function addingLines(
  config: Config,
  database: Database,
  lines: readonly string[],
): TextEdit | undefined {
  const anchor = lastSetting(database, 'directory')?.directive.span;
  return anchor && lineAfter(textOf(config, anchor), anchor, ...lines);
}

/** An access rule as its words, unquoted: those after `to`, and those after each `by`. */
export interface RuleWords {
  readonly target: readonly string[];
  readonly clauses: readonly (readonly string[])[];
}

/** A DN in quotes is what administrators are used to. */
function quoted(word: string, quote: (word: string) => string | undefined): string {
  const text = quote(word) ?? word;
  return text === word ? word.replace(/^((?:dn|filter|group|set)\b[^=]*=)(.*)$/is, '$1"$2"') : text;
}

function ruleParts({ target, clauses }: RuleWords, quote: (word: string) => string | undefined): string[] {
  const part = (first: string, words: readonly string[]): string =>
    [first, ...words.map((word) => quoted(word, quote))].join(' ');
  return [part('to', target), ...clauses.map((clause) => part('by', clause))];
}

function confRules(
  config: Config,
  database: Database,
  rules: readonly RuleWords[],
  comment: string,
): TextEdit[] {
  const lines = [
    `# ${comment.replace(/[\p{Cc}\\]/gu, ' ')}`,
    ...rules.flatMap((rule) =>
      ruleParts(rule, quoteConfWord).map((part, at) => (at === 0 ? `access ${part}` : `  ${part}`)),
    ),
    '',
  ];
  const first = allSettingsOf(database, 'access')[0]?.directive;
  const text = textOf(config, database.span);
  if (first?.span.file === database.span.file) {
    // The comment above the first rule stays with it.
    const before = text.slice(0, wholeLines(text, first.span).start).split('\n').slice(0, -1);
    const comments = before.slice(before.findLastIndex((line) => !line.startsWith('#')) + 1);
    const start =
      wholeLines(text, first.span).start - comments.reduce((sum, { length }) => sum + length + 1, 0);
    return [insertion(first.span.file, start, lines.map((line) => line + lineBreakOf(text)).join(''))];
  }
  // slapd warns of a rule that comes before the suffix.
  const position = (directive: Directive | undefined): number =>
    config.statements.findIndex((statement) => statement.directive === directive);
  const suffix = allSettingsOf(database, 'suffix').at(-1)?.directive;
  const anchor = suffix && (!first || position(suffix) < position(first)) ? suffix.span : database.span;
  return [lineAfter(textOf(config, anchor), anchor, '', ...lines)];
}

function ldifRules(config: Config, database: Database, rules: readonly RuleWords[]): TextEdit[] {
  const existing = allSettingsOf(database, 'access').map(({ directive }) => directive);
  const text = textOf(config, existing[0]?.span ?? database.span);
  const line = (position: number, value: string): string =>
    formatLdifLine('olcAccess', `{${position}}${value}`, { fold: false }).trimEnd();
  const lines = rules.map((rule, position) => line(position, ruleParts(rule, quoteOlcWord).join(' ')));
  const [first] = existing.toSorted((a, b) => a.span.start - b.span.start);
  if (!first) return [lineAfter(text, database.span, ...lines)];
  const renumbered = existing.map(({ span, rest }, at): TextEdit => {
    const position = rules.length + at;
    const start = /^olcAccess: *(?:\{\d+\}|(?=to\s))/i.exec(config.textOf(span))?.[0];
    return start
      ? { span: { ...span, end: span.start + start.length }, text: `olcAccess: {${position}}` }
      : { span, text: line(position, rest.value) };
  });
  const added = lines.map((each) => each + lineBreakOf(text)).join('');
  return [insertion(first.span.file, first.span.start, added), ...renumbered];
}

/** Puts rules before all others of a database. cn=config has no place for the comment. */
export function addingFirstRules(
  config: Config,
  database: Database,
  rules: readonly RuleWords[],
  comment: string,
): TextEdit[] {
  return config.format === 'slapd.conf'
    ? confRules(config, database, rules, comment)
    : ldifRules(config, database, rules);
}
