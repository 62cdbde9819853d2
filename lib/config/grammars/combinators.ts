// Parser combinators from which a directive's grammar is built. Each parses, and also offers completions.
import type { LoaderCode } from '../codes';
import type { CompletionHint, Grammar, GrammarContext } from '../grammar';
import { hasSetting } from '../model/settings';
import { type Release, isAtLeast } from '../release';
import { withSuggestion } from '../suggest';
import type { Directive, Word } from '../syntax/types';
import { hasPrefix, sliceWord, splitWord } from '../syntax/word';

/** Reads one word or a part of one. It returns undefined after reporting a problem. */
export interface WordParser<T> {
  (word: Word, context: GrammarContext): T | undefined;
  readonly expects?: (partial: string) => CompletionHint;
  /** For the value of an option: the first release that has the option. */
  readonly since?: Release;
}

type ValueOf<P> = P extends WordParser<infer T> ? T : never;

export function wordParser<T>(read: WordParser<T>, expects: WordParser<T>['expects']): WordParser<T> {
  return Object.assign((word: Word, context: GrammarContext) => read(word, context), { expects });
}

export function grammar<T>(read: Grammar<T>, expects: Grammar<T>['expects']): Grammar<T> {
  return Object.assign((directive: Directive, context: GrammarContext) => read(directive, context), {
    expects,
  });
}

export function invalid(word: Word, context: GrammarContext, message: string): undefined {
  context.error('invalid-value', word.span, message);
  return undefined;
}

export function allOrNone<T>(values: readonly (T | undefined)[]): T[] | undefined {
  return values.includes(undefined) ? undefined : (values as T[]);
}

function withOffset(expectation: CompletionHint | undefined, by: number): CompletionHint {
  return { ...expectation, offset: by + (expectation?.offset ?? 0) };
}

export const text: WordParser<string> = (word) => word.value;

/** Any text, with some usual values offered. */
export function suggesting(...words: string[]): WordParser<string> {
  return wordParser(text, () => ({ words }));
}

export function listOfWords(words: readonly string[]): string {
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`;
}

/** One of some words, in any case. Returns it as it is spelled here. */
export function oneOf<const W extends string>(...words: W[]): WordParser<W> {
  const byLowerCase = new Map(words.map((word) => [word.toLowerCase(), word]));
  return wordParser(
    (word, context) => {
      const found = byLowerCase.get(word.value.toLowerCase());
      if (found !== undefined) return found;
      const message = `Expected ${listOfWords(words)}, not "${word.value}".`;
      context.error('invalid-value', word.span, ...withSuggestion(message, word, words));
      return undefined;
    },
    () => ({ words }),
  );
}

/** One of some words, or else whatever `other` reads. */
export function wordOr<const W extends string, T>(
  words: readonly W[],
  other: WordParser<T>,
): WordParser<W | T> {
  return wordParser<W | T>(
    (word, context) =>
      words.find((known) => known.toLowerCase() === word.value.toLowerCase()) ?? other(word, context),
    (partial) => {
      const rest = other.expects?.(partial);
      return { ...rest, words: [...words, ...(rest?.words ?? [])] };
    },
  );
}

/** Text of a given shape, which `what` describes. */
export function matching(shape: RegExp, what: string): WordParser<string> {
  return (word, context) =>
    shape.test(word.value) ? word.value : invalid(word, context, `Expected ${what}, not "${word.value}".`);
}

/** Adds a check to a word parser. `problem` returns a message if slapd refuses the value. */
export function withWordCheck<T>(
  base: WordParser<T>,
  problem: (value: T, context: GrammarContext) => string | false | undefined,
): WordParser<T> {
  return wordParser((word, context) => {
    const value = base(word, context);
    const message = value === undefined ? undefined : problem(value, context);
    return message ? invalid(word, context, message) : value;
  }, base.expects);
}

/** Reports a word that came with a later release than the target. */
export function isTooNew(
  name: string,
  since: Release | undefined,
  word: Word,
  context: GrammarContext,
): boolean {
  if (!since || isAtLeast(context.release, since)) return false;
  invalid(word, context, `OpenLDAP ${context.release} does not know ${name}: it is in ${since} and later.`);
  return true;
}

function isInSince(since: ReadonlyMap<string, Release>): CompletionHint['isIn'] {
  return (word, release) => isAtLeast(release, since.get(word) ?? release);
}

/** Some of a parser's words came with a later release than its directive. */
export function withNewWords<W extends string>(
  base: WordParser<W>,
  release: Release,
  ...words: NoInfer<W>[]
): WordParser<W> {
  const since = new Map<string, Release>(words.map((word) => [word, release]));
  return wordParser(
    (word, context) => {
      const value = base(word, context);
      return value !== undefined && isTooNew(value, since.get(value), word, context) ? undefined : value;
    },
    (partial) => ({ ...base.expects?.(partial), isIn: isInSince(since) }),
  );
}

/** The value of an option that came with a later release than its directive. */
export function newOption<T>(since: Release, value: WordParser<T>): WordParser<T> {
  return Object.assign(wordParser(value, value.expects), { since });
}

/** For a value that slapd does not check while it reads the file: problems are only warnings. */
export function warnOnly<T>(base: WordParser<T>, consequence: string): WordParser<T | string> {
  return wordParser<T | string>((word, context) => {
    const soft: GrammarContext['warn'] = (_code, span, message, fixes) =>
      context.warn('ineffective-value', span, `${message} ${consequence}`, fixes);
    return base(word, { ...context, error: soft, unknownName: soft }) ?? word.value;
  }, base.expects);
}

/** Items within one word, such as `cn,sn`. Empty items are skipped. */
export function listOf<T>(item: WordParser<T>, separators = ','): WordParser<T[]> {
  return wordParser(
    (word, context) => allOrNone(splitWord(word, separators).map((part) => item(part, context))),
    (partial) => {
      const start = Math.max(...[...separators].map((separator) => partial.lastIndexOf(separator))) + 1;
      return withOffset(item.expects?.(partial.slice(start)), start);
    },
  );
}

/** Options by name. A name that ends in `=` takes a value; slapd matches the others by their beginning. */
export type OptionTable = Readonly<Record<string, WordParser<unknown>>>;

export interface Option {
  /** As the table spells it. */
  readonly name: string;
  readonly word: Word;
  readonly value: unknown;
}

export function option(table: OptionTable): WordParser<Option> {
  const names = Object.keys(table);
  const byLowerCase = new Map(names.map((name) => [name.toLowerCase(), name]));
  const since = new Map(
    Object.entries(table).flatMap(([name, value]) => (value.since ? [[name, value.since]] : [])),
  );
  const nameOf = (typed: string): string | undefined => {
    const lower = typed.toLowerCase();
    const withValue = byLowerCase.get(lower.slice(0, lower.indexOf('=') + 1));
    return withValue ?? names.find((name) => lower.startsWith(name.toLowerCase()));
  };
  return wordParser(
    (word, context) => {
      const name = nameOf(word.value);
      if (name === undefined) return unknownOption(word, context, names);
      if (isTooNew(name, since.get(name), sliceWord(word, 0, name.length), context)) return undefined;
      const value = table[name]?.(sliceWord(word, name.length), context);
      return value === undefined ? undefined : { name, word, value };
    },
    (partial) => {
      const name = nameOf(partial);
      if (!name?.endsWith('=')) return { words: names, isIn: isInSince(since) };
      return withOffset(table[name]?.expects?.(partial.slice(name.length)), name.length);
    },
  );
}

function unknownOption(word: Word, context: GrammarContext, names: readonly string[]): undefined {
  const name = sliceWord(word, 0, word.value.indexOf('=') + 1 || word.value.length);
  // A word without `=` may be the second half of an unquoted password, so the message does not quote it.
  const message = name.value.endsWith('=')
    ? `There is no option ${name.value} here.`
    : 'Expected an option of the form name=value. A value with spaces needs double quotes.';
  context.error('invalid-value', name.span, ...withSuggestion(message, name, names));
  return undefined;
}

export function findOption(options: readonly Option[], name: string): Option | undefined {
  return options.findLast((candidate) => candidate.name === name);
}

/** A directive with one argument. `whenAbsent` is its value where the argument may be left out. */
export function one<T>(argument: WordParser<T>, whenAbsent?: T): Grammar<T> {
  return grammar(
    ({ args: [first] }, context) => (first ? argument(first, context) : whenAbsent),
    (before, partial) => (before.length === 0 && argument.expects?.(partial)) || {},
  );
}

/** Any number of arguments of one kind. */
export function each<T>(argument: WordParser<T>): Grammar<T[]> {
  return grammar(
    ({ args }, context) => allOrNone(args.map((word) => argument(word, context))),
    (_before, partial) => argument.expects?.(partial) ?? {},
  );
}

/** Arguments by position; the last parser reads all further ones. The catalog says how many there must be. */
export function sequence<const P extends readonly WordParser<unknown>[]>(
  ...parsers: P
): Grammar<[...{ -readonly [I in keyof P]?: ValueOf<P[I]> }]> {
  const parserAt = (index: number): WordParser<unknown> =>
    parsers[Math.min(index, parsers.length - 1)] ?? text;
  return grammar(
    ({ args }, context) => allOrNone(args.map((word, index) => parserAt(index)(word, context))) as never,
    (before, partial) => parserAt(before.length).expects?.(partial) ?? {},
  );
}

/** Gives what a grammar read a shape that its users can work with. */
export function mapped<T, U>(base: Grammar<T>, shape: (value: T) => U | undefined): Grammar<U> {
  return grammar((directive, context) => {
    const value = base(directive, context);
    return value === undefined ? undefined : shape(value);
  }, base.expects);
}

/** Adds a check of the whole line, or of its place among the others. A message refuses the line. */
export function withLineCheck<T>(
  base: Grammar<T>,
  problem: (value: T, context: GrammarContext, directive: Directive) => string | false | undefined,
  code: LoaderCode = 'conflicting-directive',
): Grammar<T> {
  return grammar((directive, context) => {
    const value = base(directive, context);
    const message = value === undefined ? undefined : problem(value, context, directive);
    if (message) context.error(code, directive.span, message);
    return value;
  }, base.expects);
}

/** Refuses a directive unless something that it needs stands before it. */
export function withPrerequisite<T>(
  base: Grammar<T>,
  isThere: (context: GrammarContext) => boolean,
  needed: string,
): Grammar<T> {
  return withLineCheck(
    base,
    (_value, context, { keyword }) => !isThere(context) && `${keyword.value} needs ${needed} before it.`,
    'missing-prerequisite',
  );
}

export function afterSuffix<T>(base: Grammar<T>): Grammar<T> {
  return withPrerequisite(base, hasSuffix, "the database's suffix");
}

/** A suffix line that could not be read counts, so that its error is not repeated on later lines. */
export function hasSuffix({ database }: GrammarContext): boolean {
  return (
    !!database && (!!database.isPartial || database.suffixes.length > 0 || hasSetting(database, 'suffix'))
  );
}

/** What a grammar remembers from line to line within one database or overlay. */
export function blockState<T>(create: () => T): (context: GrammarContext) => T {
  const states = new WeakMap<object, T>();
  return ({ siblings }) => {
    const state = states.get(siblings) ?? create();
    states.set(siblings, state);
    return state;
  };
}

/** The rest of a word after a prefix, in any case. */
export function afterPrefix(word: Word, prefix: string): Word | undefined {
  return hasPrefix(word, prefix) ? sliceWord(word, prefix.length) : undefined;
}
