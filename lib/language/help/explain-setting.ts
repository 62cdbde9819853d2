import type { DirectiveName } from '@/lib/config/catalog/names';
import type { AccessRule } from '@/lib/config/grammars/access/types';
import type { LimitChanges, LimitName, LimitValue } from '@/lib/config/grammars/core/limits';
import { valueIf } from '@/lib/config/model/settings';
import type { Setting } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import { describeClause, describeTarget } from '@/lib/simulator/access/describe';
import { describeLimitSelector } from '@/lib/simulator/limits/resolve';

export interface Sentence {
  readonly text: string;
  /** The part of the directive that says so. */
  readonly span?: Span;
}

const LIMIT_NAMES: Record<LimitName, string> = {
  'size.soft': 'Entries from a search',
  'size.hard': 'Entries at most, on request',
  'size.unchecked': 'Candidates that a search may examine',
  'size.pr': 'Entries in one page',
  'size.prtotal': 'Entries over all pages',
  'time.soft': 'Seconds for a search',
  'time.hard': 'Seconds at most, on request',
};

const INDEX_KINDS: Record<string, string> = {
  eq: 'equality, as in (a=x)',
  pres: 'presence, as in (a=*)',
  sub: 'substrings, as in (a=*x*)',
  subinitial: 'beginnings, as in (a=x*)',
  subany: 'middles, as in (a=*x*)',
  subfinal: 'endings, as in (a=*x)',
  approx: 'likeness, as in (a~=x)',
};

function ruleSentences({ target, targetSpan, clauses }: AccessRule): Sentence[] {
  const catchesAll = clauses.some(
    ({ conditions, ownValueOnly, control }) =>
      control !== 'continue' && !ownValueOnly && conditions.every(({ kind }) => kind === 'everyone'),
  );
  return [
    { text: `Covers ${describeTarget(target)}.`, span: targetSpan },
    ...clauses.map((clause) => ({ text: describeClause(clause), span: clause.span })),
    ...(catchesAll ? [] : [{ text: 'Everyone else gets no access, and later rules are not tried.' }]),
  ];
}

function limitSentences(changes: readonly LimitChanges[]): Sentence[] {
  const merged = Object.entries(Object.assign({}, ...changes) as LimitChanges) as [LimitName, LimitValue][];
  return merged
    .filter(([, value]) => value !== 'inherit')
    .map(([name, value]) => ({ text: `${LIMIT_NAMES[name]}: ${value.toLocaleString('en')}.` }));
}

function mappingSentences({ directive }: Setting): Sentence[] {
  const [pattern, result] = directive.args;
  if (!pattern || !result) return [];
  const outcome = /^ldap:/i.test(result.value) ? 'the one entry found by' : 'the DN';
  return [
    { text: `Covers a login whose name matches ${pattern.value}.`, span: pattern.span },
    { text: `It becomes ${outcome} ${result.value}.`, span: result.span },
  ];
}

function indexSentences({ directive }: Setting): Sentence[] {
  const [attributes = '', kinds] = directive.args.map(({ value }) => value.replaceAll(',', ', '));
  const uses =
    kinds
      ?.toLowerCase()
      .split(', ')
      .filter((kind) => Object.hasOwn(INDEX_KINDS, kind)) ?? [];
  const subject = attributes === 'default' ? 'attributes whose index line names no kind' : attributes;
  return uses.map((kind) => ({ text: `Speeds up searches of ${subject} by ${INDEX_KINDS[kind]}.` }));
}

function replicationSentences({ directive }: Setting): Sentence[] {
  const option = (name: string): string | undefined =>
    directive.args
      .findLast(({ value }) => value.toLowerCase().startsWith(`${name}=`))
      ?.value.slice(name.length + 1);
  const isPersistent = option('type')?.toLowerCase() === 'refreshandpersist';
  const identity = option('binddn') ?? option('authcid') ?? option('saslmech');
  return [
    `Copies ${option('searchbase') ?? 'this database'} from ${option('provider')}.`,
    isPersistent
      ? 'It stays connected, and gets each change as it happens.'
      : `It asks for changes every ${option('interval') ?? '01:00:00:00'} (days:hours:minutes:seconds).`,
    identity ? `It logs in there with ${identity}.` : 'It reads there as anonymous.',
  ].map((text) => ({ text }));
}

const BY_NAME = new Map<DirectiveName, (setting: Setting) => Sentence[]>([
  ['authz-regexp', mappingSentences],
  ['index', indexSentences],
  ['syncrepl', replicationSentences],
]);

/** Explains one line's own arguments, for the directives where the catalog's help is not enough. */
export function explainSetting(setting: Setting): Sentence[] {
  if (setting.value === undefined) return [];
  const rule = valueIf(setting, 'access');
  if (rule) return ruleSentences(rule);
  const limits = valueIf(setting, 'limits');
  if (limits) {
    const { selector, changes } = limits;
    return [
      { text: `Applies if ${describeLimitSelector(selector)}.`, span: selector.span },
      ...limitSentences(changes),
    ];
  }
  const defaults = valueIf(setting, 'sizelimit', 'timelimit');
  return defaults ? limitSentences(defaults) : (BY_NAME.get(setting.entry.name)?.(setting) ?? []);
}
