// Edits that add settings to a database or change its rules, in either format.
import { formatLdifLine } from '@/lib/ldap/ldif/write';
import type { AttributeName, CurrentName } from './catalog/names';
import type { TextEdit } from './diagnostic';
import { insertion, lineAfter } from './edits';
import { splitAtBy } from './grammars/access/grammar';
import type { AccessRule } from './grammars/access/types';
import { wholeLines } from './locate';
import { allSettingsOf, lastSetting } from './model/settings';
import type { Config, Database, Section } from './model/types';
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

export function ruleWordsOf({ statements }: Config, rule: AccessRule): RuleWords {
  const { head, clauses } = splitAtBy(statements.find(({ value }) => value === rule)?.directive.args ?? []);
  return {
    target: head.slice(1).map(({ value }) => value),
    clauses: clauses.map(({ words }) => words.map(({ value }) => value)),
  };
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

function confLines(rules: readonly RuleWords[], comment: string): string[] {
  return [
    `# ${comment.replace(/[\p{Cc}\\]/gu, ' ')}`,
    ...rules.flatMap((rule) =>
      ruleParts(rule, quoteConfWord).map((part, at) => (at === 0 ? `access ${part}` : `  ${part}`)),
    ),
    '',
  ];
}

/** The comment above the directive stays with it. */
function linesAbove(config: Config, span: Span, lines: readonly string[]): TextEdit {
  const text = textOf(config, span);
  const before = text.slice(0, wholeLines(text, span).start).split('\n').slice(0, -1);
  const comments = before.slice(before.findLastIndex((line) => !line.startsWith('#')) + 1);
  const start = wholeLines(text, span).start - comments.reduce((sum, { length }) => sum + length + 1, 0);
  return insertion(span.file, start, lines.map((line) => line + lineBreakOf(text)).join(''));
}

function firstConfRules(config: Config, database: Database, lines: readonly string[]): TextEdit[] {
  const first = allSettingsOf(database, 'access')[0]?.directive;
  if (first?.span.file === database.span.file) return [linesAbove(config, first.span, lines)];
  // slapd warns of a rule that comes before the suffix.
  const position = (directive: Directive | undefined): number =>
    config.statements.findIndex((statement) => statement.directive === directive);
  const suffix = allSettingsOf(database, 'suffix').at(-1)?.directive;
  const anchor = suffix && (!first || position(suffix) < position(first)) ? suffix.span : database.span;
  return [lineAfter(textOf(config, anchor), anchor, '', ...lines)];
}

function olcAccessLine(position: number, value: string): string {
  return formatLdifLine('olcAccess', `{${position}}${value}`, { fold: false }).trimEnd();
}

function ldifRules(
  config: Config,
  section: Section,
  span: Span,
  rules: readonly RuleWords[],
  from: number,
): TextEdit[] {
  const later = allSettingsOf(section, 'access')
    .slice(from)
    .map(({ directive }) => directive);
  const text = textOf(config, later[0]?.span ?? span);
  const lines = rules.map((rule, at) => olcAccessLine(from + at, ruleParts(rule, quoteOlcWord).join(' ')));
  const [first] = later.toSorted((a, b) => a.span.start - b.span.start);
  if (!first) return [lineAfter(text, span, ...lines)];
  const renumbered = later.map(({ span: own, rest }, at): TextEdit => {
    const position = from + rules.length + at;
    const start = /^olcAccess: *(?:\{\d+\}|(?=to\s))/i.exec(config.textOf(own))?.[0];
    return start
      ? { span: { ...own, end: own.start + start.length }, text: `olcAccess: {${position}}` }
      : { span: own, text: olcAccessLine(position, rest.value) };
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
    ? firstConfRules(config, database, confLines(rules, comment))
    : ldifRules(config, database, database.span, rules, 0);
}

function placeOfRule(config: Config, rule: AccessRule): { section: Section; position: number } {
  for (const section of [config.global, ...config.databases]) {
    const position = allSettingsOf(section, 'access').findIndex(({ value }) => value === rule);
    if (position >= 0) return { section, position };
  }
  throw new RangeError('The rule belongs to another configuration.');
}

export function addingRuleBefore(
  config: Config,
  later: AccessRule,
  rule: RuleWords,
  comment: string,
): TextEdit[] {
  if (config.format === 'slapd.conf') return [linesAbove(config, later.span, confLines([rule], comment))];
  const { section, position } = placeOfRule(config, later);
  return ldifRules(config, section, later.span, [rule], position);
}

/** Puts clauses in place of one of a rule's. */
export function replacingClause(
  config: Config,
  rule: AccessRule,
  at: number,
  clauses: RuleWords['clauses'],
): TextEdit[] {
  if (config.format === 'slapd.conf') {
    const span = rule.clauses[at]?.span ?? rule.span;
    const text = textOf(config, span);
    const indent = /^[ \t]+$/.exec(text.slice(wholeLines(text, span).start, span.start))?.[0];
    const parts = ruleParts({ target: [], clauses }, quoteConfWord).slice(1);
    return [{ span, text: parts.join(indent ? lineBreakOf(text) + indent : ' ') }];
  }
  const words = ruleWordsOf(config, rule);
  const changed = { ...words, clauses: words.clauses.toSpliced(at, 1, ...clauses) };
  const value = ruleParts(changed, quoteOlcWord).join(' ');
  return [{ span: rule.span, text: olcAccessLine(placeOfRule(config, rule).position, value) }];
}

/** A rule as slapd.conf would have it, for showing. */
export function formatRule(rule: RuleWords): string {
  return `access ${ruleParts(rule, quoteConfWord).join('\n  ')}`;
}
