// Which parts of one directive a viewer does not get.
import { findSecretAssertions, hashSchemeOf, type SecretTest } from '@/lib/ldap/secret-values';
import { isDirective } from './catalog/names';
import type { CatalogEntry } from './catalog/types';
import type { Diagnostic } from './diagnostic';
import type { Statement } from './model/types';
import { HIDDEN_VALUE, MASK } from './stand-ins';
import type { Span, Word } from './syntax/types';
import { spanAcross } from './syntax/word';

export interface HiddenPart {
  readonly span: Span;
  readonly standIn: string;
}

/** With one of these, some words of the line were not understood. */
const MISREAD_CODES: readonly Diagnostic['code'][] = [
  'extra-argument',
  'trailing-comment',
  'unclosed-quote',
  'invalid-value',
  'ineffective-value',
];

/** In a usage, these stand for text that slapd hands to other code unread. */
const UNREAD_ARGUMENT = /<(argument|sql|source|options)>/;
/** What comes before a filter that may lack its brackets: an option's name, or the start of a URL. */
const BEFORE_FILTER = /^\w*filter=|^[^?]*\?[^?]*\?[^?]*\?/i;

function fromArgument(args: readonly Word[], index: number): HiddenPart[] {
  const [first, last] = [args[index], args.at(-1)];
  return first && last ? [{ span: spanAcross(first.span, last.span), standIn: MASK }] : [];
}

function fromCharacter(word: Word, start: number, standIn = MASK): HiddenPart[] {
  return start < word.value.length ? [{ span: word.spanOf(start, word.value.length), standIn }] : [];
}

function optionValue(word: Word, standIn?: string): HiddenPart[] {
  return fromCharacter(word, word.value.indexOf('=') + 1, standIn);
}

function filterValues(word: Word, entry: CatalogEntry, isSecret: SecretTest): HiddenPart[] {
  const { value } = word;
  if (/^(real)?dn\b/i.test(value)) return [];
  const start = entry.usage === '<filter>' ? 0 : BEFORE_FILTER.exec(value)?.[0].length;
  const filter = value.slice(start);
  if (start !== undefined && /%(28|3d)/i.test(filter))
    return fromCharacter(word, start, `(cn=${HIDDEN_VALUE})`);
  const opening = start === undefined || filter.startsWith('(') ? '' : '(';
  const offset = (start ?? 0) - opening.length;
  return findSecretAssertions(opening + filter, isSecret)
    .filter(([from, to]) => !/^\$\d$/.test(value.slice(offset + from, offset + to)))
    .map(([from, to]) => ({ span: word.spanOf(offset + from, offset + to), standIn: HIDDEN_VALUE }));
}

/** The values that an access rule compares with a secret attribute, by `val=` or in a set. */
function ruleValues(args: readonly Word[], isSecret: SecretTest): HiddenPart[] {
  const attributes = args.flatMap(({ value }) => /^attrs?=(.*)/is.exec(value)?.[1]?.split(',') ?? []);
  return args.flatMap((word) => {
    const { value } = word;
    if (/^val[^=]*=/i.test(value)) return attributes.some(isSecret) ? optionValue(word, HIDDEN_VALUE) : [];
    if (!/^set\b/i.test(value)) return [];
    const followed = value.replace(/\[[^\]]*\]/g, '').matchAll(/(?:\/|->)\s*(\w[\w.;-]*?)(?=->|[^\w.;-]|$)/g);
    if (![...followed].some(({ 1: name = '' }) => isSecret(name))) return [];
    return [...value.matchAll(/(?<=\[)[^\]]+/g)].map(({ 0: text, index }) => ({
      span: word.spanOf(index, index + text.length),
      standIn: HIDDEN_VALUE,
    }));
  });
}

/** `args` are the statement's arguments, in the text that will be edited. */
export function hiddenArguments(
  { entry, value, directive }: Statement & { readonly entry: CatalogEntry },
  args: readonly Word[],
  diagnostics: readonly Diagnostic[],
  isSecret: SecretTest,
): HiddenPart[] {
  // In a line that holds a secret, any mistake may have moved it.
  const problems = diagnostics.filter(
    ({ code, severity }) => MISREAD_CODES.includes(code) || (entry.secret && severity === 'error'),
  );
  const isRead = value !== undefined || isDirective(entry, 'database', 'overlay', 'backend', 'include');
  const isMisread = problems.some(({ severity, code }) => severity === 'error' || code === 'extra-argument');
  if (entry.secret === 'arguments') {
    const [only, ...others] = args;
    const scheme = only && others.length === 0 && !isMisread && hashSchemeOf(only.value);
    return scheme ? fromCharacter(only, scheme.length) : fromArgument(args, 0);
  }
  if (!isRead || isMisread) return fromArgument(args, 0);
  if (isDirective(entry, 'attributetype', 'objectclass')) return [];

  // The rewriting directives are read here, although their usage does not say how.
  const unreadAt = entry.family ? -1 : entry.usage.split(' ').findIndex((part) => UNREAD_ARGUMENT.test(part));
  const read = unreadAt < 0 ? args : args.slice(0, unreadAt);
  const isDoubted = (index: number): boolean => {
    const { start = 0, end = 0 } = directive.args[index]?.span ?? {};
    return problems.some(({ span }) => span.start < end && start < span.end);
  };
  return [
    ...read.flatMap((word, index) => {
      if (entry.secret && /^cred\w*=/i.test(word.value)) return optionValue(word);
      if (isDoubted(index)) return optionValue(word);
      return filterValues(word, entry, isSecret);
    }),
    ...(isDirective(entry, 'access') ? ruleValues(args, isSecret) : []),
    ...fromArgument(args, read.length),
  ];
}
