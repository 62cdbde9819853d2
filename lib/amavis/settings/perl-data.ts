// Plain data out of Perl's tokens: strings, lists of them, and the pairs of a hash.
import { MB } from '@/lib/config/limits';
import { MAX_BRACKET_DEPTH, MAX_SETTINGS_BYTES, SettingsLimitError } from './limits';
import { CLOSERS, type Token, interpolated } from './perl-tokens';

export function isPunctuation(token: Token | undefined, ...signs: string[]): boolean {
  return token?.kind === 'sign' && signs.includes(token.value);
}

function depthChange(token: Token): number {
  return isPunctuation(token, '(', '[', '{') ? 1 : isPunctuation(token, ')', ']', '}') ? -1 : 0;
}

/** An assignment at the start of a line begins a statement even where a bracket or semicolon is missing. */
export function statementsOf(tokens: readonly Token[]): Token[][] {
  const statements: Token[][] = [[]];
  let closers: string[] = [];
  for (const [at, token] of tokens.entries()) {
    const isInBlock = closers.length > 0 && statements.at(-1)?.[0]?.kind === 'name';
    const isTarget =
      isPunctuation(tokens[at + 1], '=') || (isPunctuation(tokens[at + 1], '->') && closers.length === 0);
    if (token.startsLine && token.kind === 'variable' && isTarget && !isInBlock) {
      statements.push([]);
      closers = [];
    }
    if (depthChange(token) > 0) closers.push(CLOSERS[token.value] ?? '');
    // A brace also closes the brackets that were left open inside it.
    else if (depthChange(token) < 0)
      closers.splice(token.value === '}' ? Math.max(0, closers.lastIndexOf('}')) : -1);
    if (closers.length > MAX_BRACKET_DEPTH)
      throw new SettingsLimitError(token.line, `Brackets are nested more than ${MAX_BRACKET_DEPTH} deep.`);
    if (closers.length === 0 && isPunctuation(token, ';')) statements.push([]);
    else statements.at(-1)?.push(token);
  }
  return statements.filter(({ length }) => length > 0);
}

/** The variables that hold plain data so far, such as `$mydomain`. */
export class Variables extends Map<string, string> {
  /**
   * How much more text variables may add. A few that each use the previous one twice would otherwise fill the
   * memory.
   */
  private remainingLength = MAX_SETTINGS_BYTES;

  /** Replaces known variables with their values, alone or inside strings. */
  fillIn(tokens: readonly Token[]): Token[] {
    return tokens.map((token) => {
      const { kind, value, line } = token;
      const use = (name: string): string | undefined => this.use(name, line);
      const text =
        kind === 'template' ? interpolated(value, use) : kind === 'variable' ? use(value) : undefined;
      return text === undefined ? token : { ...token, kind: 'text', value: text };
    });
  }

  private use(name: string, line: number): string | undefined {
    const value = this.get(name);
    this.remainingLength -= value?.length ?? 0;
    if (this.remainingLength < 0)
      throw new SettingsLimitError(line, `Variables add more than ${MAX_SETTINGS_BYTES / MB} MB of text.`);
    return value;
  }
}

/** What stands between the brackets that open and close the tokens. The closing one may be missing. */
export function betweenBrackets(
  tokens: readonly Token[],
  opener: string,
  closer: string,
): readonly Token[] | undefined {
  if (!isPunctuation(tokens[0], opener)) return undefined;
  return tokens.slice(1, isPunctuation(tokens.at(-1), closer) ? -1 : undefined);
}

/** A string, a number, or several joined by dots. Null for `undef`, and undefined for anything else. */
export function scalarOf(tokens: readonly Token[]): string | null | undefined {
  const [first] = tokens;
  if (tokens.length === 1 && first?.kind === 'name' && first.value === 'undef') return null;
  const isPlain =
    tokens.length % 2 === 1 &&
    tokens.every((token, at) => (at % 2 ? isPunctuation(token, '.') : token.kind === 'text'));
  return isPlain ? tokens.flatMap(({ kind, value }) => (kind === 'text' ? value : [])).join('') : undefined;
}

export function isTrue(value: string | null): boolean {
  return value !== null && value !== '' && value !== '0';
}

/** Cuts at each outermost comma, and wherever `startsItem` says so. */
export function itemsOf(
  tokens: readonly Token[],
  startsItem: (at: number, depth: number) => boolean = () => false,
): Token[][] {
  const items: Token[][] = [[]];
  let depth = 0;
  for (const [at, token] of tokens.entries()) {
    if (startsItem(at, depth)) {
      items.push([]);
      depth = 0;
    }
    depth = Math.max(0, depth + depthChange(token));
    if (depth === 0 && isPunctuation(token, ',')) items.push([]);
    else items.at(-1)?.push(token);
  }
  return items.filter(({ length }) => length > 0);
}

/** The strings of a list. Each item that is no plain data goes to `skip`. */
export function stringsOf(tokens: readonly Token[], skip: (item: readonly Token[]) => void): string[] {
  return itemsOf(tokens).flatMap((item) => {
    if (item.length === 1 && item[0]?.kind === 'words') return item[0].value.split(/\s+/).filter(Boolean);
    const value = scalarOf(item);
    if (value === undefined) skip(item);
    return value ?? [];
  });
}

export interface Pair {
  readonly line: number;
  /** Undefined where the item is no `key => value`. */
  readonly key?: string;
  readonly value: readonly Token[];
}

/** A key that `isKnown` starts a pair even where the line before left a bracket open. */
export function pairsOf(tokens: readonly Token[], isKnown: (key: string) => boolean): Pair[] {
  const isKey = ([key, arrow]: readonly Token[]): boolean =>
    (key?.kind === 'name' || key?.kind === 'text') && isPunctuation(arrow, '=>');
  const items = itemsOf(tokens, (at, depth) => {
    const token = tokens[at];
    return !!token?.startsLine && isKey(tokens.slice(at, at + 2)) && (depth === 0 || isKnown(token.value));
  });
  const pairs: Pair[] = [];
  for (let at = 0; at < items.length; at++) {
    const item = items[at] ?? [];
    const { line = 1, kind, value: key = '' } = item[0] ?? {};
    const next = items[at + 1];
    if (isKey(item)) pairs.push({ line, key, value: item.slice(2) });
    // In Perl, a comma can stand for `=>`.
    else if (item.length === 1 && kind === 'text' && next && !isKey(next))
      pairs.push({ line, key, value: items[++at] ?? [] });
    else pairs.push({ line, value: item });
  }
  return pairs;
}
