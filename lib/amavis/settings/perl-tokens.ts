// Cuts Perl into tokens, just well enough to tell plain data from code. Nothing is ever run.
import { MAX_OPEN_QUOTES, SettingsLimitError } from './limits';

export interface Token {
  /**
   * `text` is a string or number with its value, `template` a string with variables in it, `words` a `qw` list,
   * and `code` what only Perl could work out.
   */
  readonly kind: 'text' | 'template' | 'words' | 'name' | 'variable' | 'sign' | 'code';
  readonly value: string;
  readonly line: number;
  readonly startsLine: boolean;
}

type Lexeme = Pick<Token, 'kind' | 'value'> & { readonly end: number; readonly isOpenQuote?: boolean };

export const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}', '<': '>' };
const ESCAPES: Readonly<Record<string, string>> = {
  n: '\n',
  t: '\t',
  r: '\r',
  f: '\f',
  a: '\x07',
  e: '\x1b',
  b: '\b',
};
const SKIPPED = /\s+|#[^\n]*|^=[a-z][^]*?(?:^=cut.*|(?![^]))|^__(?:END|DATA)__[^]*/my;
const QUOTE_OPERATOR = /(q[qwrx]?|m|s|tr|y)(?!\s*=>)(?:\s*(?=[^\w\s#,;)}])|(?=#))/y;
const HERE_DOCUMENT = /<<~?(["']?)(\w{1,255})\1/y;
const NUMBER = /[+-]?\d[\d_]*(?:\.\d+)?(?![\w.])/y;
const VARIABLE = /[$@%](?:::)?[a-z_][\w:]*/iy;
const NAME = /\w+(?:::\w+)*/y;
/** An escape, a simple variable, or else the start of anything that Perl would work out. */
const INTERPOLATED =
  /\\x([0-7][\da-fA-F])|\\([ntrfaeb\W])|\$(\w+)(?![\w[{':]|->)|\$\{(\w+)\}|[\\$]|@[\w{$:]/g;
/** After a string that runs over several lines, anything else suggests that a quote is missing. */
const AFTER_VALUE = /[a-z]*\s*(?:[,;.)\]}#]|=>|$)/y;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function lineEnd(text: string, at: number): number {
  const end = text.indexOf('\n', at);
  return end < 0 ? text.length : end;
}

function closingOf(text: string, open: number): number | undefined {
  const opener = text.charAt(open);
  const closer = CLOSERS[opener] ?? opener;
  for (let at = open + 1, depth = 1; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === closer && --depth === 0) return at;
    else if (text[at] === opener) depth++;
  }
  return undefined;
}

/** A double-quoted string's value. Undefined where an unknown variable or escape makes it more than data. */
export function interpolated(
  body: string,
  valueOf?: (variable: string) => string | undefined,
): string | undefined {
  let [value, at] = ['', 0];
  for (const match of body.matchAll(INTERPOLATED)) {
    const [whole, hex, escape, bare, braced] = match;
    const name = bare ?? braced;
    const character = hex ? String.fromCharCode(parseInt(hex, 16)) : escape && (ESCAPES[escape] ?? escape);
    const piece = name ? valueOf?.(`$${name}`) : character;
    if (piece === undefined) return undefined;
    value += body.slice(at, match.index) + piece;
    at = match.index + whole.length;
  }
  return value + body.slice(at);
}

function quoted(text: string, open: number, operator: string): Lexeme {
  let close = closingOf(text, open);
  const body = text.slice(open + 1, close ?? open);
  if (close !== undefined && /^(s|tr|y)$/.test(operator))
    close = closingOf(text, text.charAt(open) in CLOSERS ? close + 1 : close);
  if (close === undefined || (body.includes('\n') && !matchAt(AFTER_VALUE, text, close + 1)))
    return { kind: 'code', value: '', end: lineEnd(text, open), isOpenQuote: true };
  const escaped = ['\\', text[open], text[close]];
  const literal = body.replace(/\\(.)/gs, (pair, next: string) => (escaped.includes(next) ? next : pair));
  const value = operator === 'qq' ? interpolated(body) : /^qw?$/.test(operator) ? literal : undefined;
  const kind = value === undefined ? 'code' : operator === 'qw' ? 'words' : 'text';
  if (value === undefined && operator === 'qq') return { kind: 'template', value: body, end: close + 1 };
  return { kind, value: value ?? '', end: close + 1 };
}

function lexemeAt(text: string, at: number, previous: Token | undefined): Lexeme {
  const first = text.charAt(at);
  const expectsValue = previous?.kind === 'sign' && !')]}'.includes(previous.value);
  const operator = { "'": 'q', '"': 'qq', '`': 'qx', '/': expectsValue ? 'm' : undefined }[first];
  if (operator) return quoted(text, at, operator);
  const named = matchAt(QUOTE_OPERATOR, text, at);
  if (named) return quoted(text, at + named[0].length, named[1] ?? '');
  const number = matchAt(NUMBER, text, at)?.[0];
  if (number) {
    // Perl reads a leading zero as octal.
    const kind = /^[+-]?0[\d_]/.test(number) ? 'code' : 'text';
    return { kind, value: String(Number(number.replaceAll('_', ''))), end: at + number.length };
  }
  const variable = matchAt(VARIABLE, text, at)?.[0];
  const name = matchAt(NAME, text, at)?.[0];
  const value = variable ?? name ?? (/^(=>|->|==|=~)/.exec(text.slice(at, at + 2))?.[0] || first);
  return { kind: variable ? 'variable' : name ? 'name' : 'sign', value, end: at + value.length };
}

export function tokensOf(source: string): Token[] {
  const text = source.replace(/\r\n?/g, '\n');
  const tokens: Token[] = [];
  let [at, line, lastLine, openQuotes] = [0, 1, 0, 0];
  let hereMark: string | undefined;
  const moveTo = (end: number): void => {
    for (; at < end; at++) if (text[at] === '\n') line++;
  };
  while (at < text.length) {
    if (hereMark !== undefined && text[at] === '\n') {
      const mark = new RegExp(`\\n[ \\t]*${hereMark}$`, 'gm');
      moveTo(matchAt(mark, text, at) ? mark.lastIndex : text.length);
      hereMark = undefined;
      continue;
    }
    const skipped = matchAt(SKIPPED, text, at);
    if (skipped) {
      moveTo(at + skipped[0].length);
      continue;
    }
    const here = matchAt(HERE_DOCUMENT, text, at);
    if (here) hereMark = here[2];
    const { kind, value, end, isOpenQuote }: Lexeme = here
      ? { kind: 'code', value: '', end: at + here[0].length }
      : lexemeAt(text, at, tokens.at(-1));
    if (isOpenQuote && ++openQuotes > MAX_OPEN_QUOTES)
      throw new SettingsLimitError(line, `More than ${MAX_OPEN_QUOTES} quotes are not closed.`);
    tokens.push({ kind, value, line, startsLine: line > lastLine });
    moveTo(end);
    lastLine = line;
  }
  return tokens;
}
