import type { NormalDn, Scope } from '@/lib/ldap/dn/normal-dn';
import type { CompletionHint, Grammar, GrammarContext } from '../../grammar';
import { withSuggestion } from '../../suggest';
import type { Span, Word } from '../../syntax/types';
import { hasPrefix, sliceWord } from '../../syntax/word';
import { readGroupSelector } from '../access/group';
import type { DnSelector, GroupSelector, Spanned } from '../access/types';
import { type WordParser, allOrNone, blockState, each, grammar, invalid, wordParser } from '../combinators';
import { dn, pattern } from '../names';
import { integer, signed } from '../numbers';

export type LimitName =
  'size.soft' | 'size.hard' | 'size.unchecked' | 'size.pr' | 'size.prtotal' | 'time.soft' | 'time.hard';

/** `inherit`: a hard limit follows the soft one, and the paged total follows the hard one. */
export type LimitValue = number | 'unlimited' | 'disabled' | 'inherit';

export type LimitChanges = Partial<Record<LimitName, LimitValue>>;

export type LimitSelector = Spanned<
  | { readonly kind: 'everyone' | 'anonymous' | 'users' }
  /** `subject` says whose DN is tested: the requester's, or the search's base. */
  | { readonly kind: 'dn'; readonly subject: 'self' | 'this'; readonly selector: DnSelector }
  | (GroupSelector & { readonly kind: 'group'; readonly dn: NormalDn })
>;

export interface LimitsRule {
  readonly span: Span;
  readonly selector: LimitSelector;
  readonly changes: readonly LimitChanges[];
}

/** For each limit, the words that it takes besides `unlimited`, and what 0 means. */
const LIMITS: Readonly<Record<LimitName, { words: Readonly<Record<string, LimitValue>>; zero: LimitValue }>> =
  {
    'size.soft': { words: {}, zero: 0 },
    'size.hard': { words: { soft: 'inherit' }, zero: 'inherit' },
    'size.unchecked': { words: { disabled: 'disabled' }, zero: 'disabled' },
    'size.pr': { words: {}, zero: 'unlimited' },
    'size.prtotal': { words: { disabled: 'disabled', hard: 'inherit' }, zero: 'inherit' },
    'time.soft': { words: {}, zero: 0 },
    'time.hard': { words: { soft: 'inherit' }, zero: 'inherit' },
  };

const LIMIT_WORDS = ['size', 'time', ...Object.keys(LIMITS)].map((name) => `${name}=`);

function readValue(name: LimitName, word: Word, context: GrammarContext): LimitValue | undefined {
  const typed = word.value.toLowerCase();
  const { words, zero } = LIMITS[name];
  if (typed === 'unlimited' || typed === 'none') return 'unlimited';
  if (Object.hasOwn(words, typed)) return words[typed];
  const number = integer(-1)(word, context);
  return number === -1 ? 'unlimited' : number === 0 ? zero : number;
}

function expectsLimit(partial: string, offered: readonly string[]): CompletionHint {
  const equals = partial.indexOf('=');
  if (equals < 0) return { words: offered };
  const name = partial.slice(0, equals).toLowerCase();
  const words = Object.hasOwn(LIMITS, name) ? Object.keys(LIMITS[name as LimitName].words) : [];
  return { words: ['unlimited', ...words], offset: equals + 1 };
}

function readLimit(word: Word, context: GrammarContext): LimitChanges | undefined {
  const typed = word.value.toLowerCase();
  if (!/^(size|time)/.test(typed)) {
    context.warn(
      'ineffective-value',
      word.span,
      ...withSuggestion(
        `slapd ignores "${word.value}": a limit starts with size or time.`,
        nameOf(word),
        LIMIT_WORDS,
      ),
    );
    return {};
  }
  if (typed === 'size.pr=noestimate') return {};
  const prefix = LIMIT_WORDS.find((known) => typed.startsWith(known));
  if (!prefix) {
    const message = `Expected a limit such as size=500 or size.soft=500, not "${word.value}".`;
    context.error('invalid-value', word.span, ...withSuggestion(message, nameOf(word), LIMIT_WORDS));
    return undefined;
  }
  const name = prefix.slice(0, -1);
  const isShort = name === 'size' || name === 'time';
  const value = readValue(
    (isShort ? `${name}.soft` : name) as LimitName,
    sliceWord(word, prefix.length),
    context,
  );
  if (value === undefined) return undefined;
  return isShort ? bothLimits(name, value) : { [name]: value };
}

function nameOf(word: Word): Word {
  return sliceWord(word, 0, word.value.indexOf('=') + 1 || word.value.length);
}

function bothLimits(kind: 'size' | 'time', value: LimitValue): LimitChanges {
  return { [`${kind}.soft`]: value, [`${kind}.hard`]: 'inherit' };
}

function defaultLimit(kind: 'size' | 'time'): WordParser<LimitChanges> {
  const offered = ['unlimited', ...LIMIT_WORDS.filter((word) => word.startsWith(`${kind}.`))];
  return wordParser(
    (word, context) => {
      if (hasPrefix(word, kind)) return readLimit(word, context);
      const number = word.value.toLowerCase() === 'unlimited' ? -1 : signed(word, context);
      return number === undefined ? undefined : bothLimits(kind, number < 0 ? 'unlimited' : number);
    },
    (partial) => expectsLimit(partial, offered),
  );
}

export const sizeLimitGrammar: Grammar<LimitChanges[]> = each(defaultLimit('size'));
export const timeLimitGrammar: Grammar<LimitChanges[]> = each(defaultLimit('time'));

const DN_SELECTOR = /^dn(?:\.(this|self))?(?:\.(exact|base|one(?:level)?|sub(?:tree)?|children|regex))?=/i;
const SCOPES: Readonly<Record<string, Scope>> = { o: 'one', s: 'sub', c: 'children' };

function readDnSelector(word: Word, context: GrammarContext): LimitSelector | undefined {
  const { span } = word;
  if (/^dn(\.self)?\.anonymous/i.test(word.value)) return { kind: 'anonymous', span };
  const [head, whose = 'self', style = 'exact'] = DN_SELECTOR.exec(word.value.toLowerCase()) ?? [];
  if (!head)
    return invalid(word, context, 'Expected dn[.self|.this][.exact|.onelevel|.subtree|.children|.regex]=DN.');
  const subject = whose === 'this' ? 'this' : 'self';
  const value = sliceWord(word, head.length);
  if (value.value === '*' || (style === 'regex' && value.value === '.*')) return { kind: 'everyone', span };
  if (style === 'regex') {
    const compiled = pattern(value, context);
    return compiled && { kind: 'dn', subject, selector: { style, pattern: compiled }, span };
  }
  const base = dn(value, context);
  return base === undefined
    ? undefined
    : { kind: 'dn', subject, selector: { style: SCOPES[style.charAt(0)] ?? 'base', dn: base }, span };
}

function readSelector(word: Word, context: GrammarContext): LimitSelector | undefined {
  const { span } = word;
  const typed = word.value.toLowerCase();
  if (typed === '*') return { kind: 'everyone', span };
  if (typed === 'anonymous' || typed === 'users') return { kind: typed, span };
  if (typed.startsWith('dn')) return readDnSelector(word, context);
  if (typed.startsWith('group')) {
    const head = /^group(\/[^=/]+(\/[^=]+)?)?(?==)/.exec(typed)?.[0];
    if (!head)
      return invalid(word, context, 'Expected group[/CLASS[/ATTRIBUTE]]=DN. Here a group takes no style.');
    const group = readGroupSelector(sliceWord(word, 0, head.length), context);
    const groupDn = dn(sliceWord(word, head.length + 1), context);
    return group && groupDn !== undefined ? { kind: 'group', ...group, dn: groupDn, span } : undefined;
  }
  if (word.value !== '' && !word.value.includes('=')) {
    const message = `Expected *, anonymous, users, dn= or group=, not "${word.value}".`;
    context.error('invalid-value', span, ...withSuggestion(message, word, ['anonymous', 'users']));
    return undefined;
  }
  const bare = dn(word, context);
  return bare === undefined
    ? undefined
    : { kind: 'dn', subject: 'self', selector: { style: 'base', dn: bare }, span };
}

const keywordsUsed = blockState(() => new Set<string>());

export const limitsGrammar: Grammar<LimitsRule> = grammar(
  ({ args: [who, ...rest], span }, context) => {
    if (!who || rest.length === 0) {
      context.error('missing-argument', span, 'limits needs who it is for, and then at least one limit.');
      return undefined;
    }
    const selector = readSelector(who, context);
    const changes = allOrNone(rest.map((word) => readLimit(word, context)));
    if (!selector || !changes) return undefined;
    if (selector.kind !== 'dn' && selector.kind !== 'group') {
      const used = keywordsUsed({ ...context, siblings: context.section });
      if (used.has(selector.kind))
        context.error(
          'duplicate-definition',
          who.span,
          `This database already has limits for ${selector.kind}.`,
        );
      used.add(selector.kind);
    }
    return { span, selector, changes };
  },
  (before, partial) => {
    if (before.length > 0) return expectsLimit(partial, LIMIT_WORDS);
    if (partial.includes('=')) return { names: ['dn'], offset: partial.indexOf('=') + 1 };
    return {
      words: [
        '*',
        'anonymous',
        'users',
        'dn.exact=',
        'dn.subtree=',
        'dn.onelevel=',
        'dn.children=',
        'dn.regex=',
        'dn.this.subtree=',
        'group=',
      ],
    };
  },
);
