import type { SchemaProblem } from './types';

export type DefinitionKind = 'attributetype' | 'objectclass' | 'ditcontentrule' | 'ldapsyntax';

export interface Token {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

interface Field {
  readonly keyword: Token;
  readonly values: readonly Token[];
}

/** The text of an RFC 4512 definition, taken apart. Where `problem` is set, it holds what came before it. */
export interface Definition {
  readonly text: string;
  readonly oid: Token | undefined;
  /** By upper-case keyword. */
  readonly fields: ReadonlyMap<string, Field>;
  readonly problem: SchemaProblem | undefined;
}

type Shape = 'flag' | 'word' | 'quoted' | 'quotedList' | 'wordList' | 'looseList' | 'syntax';

const COMMON = { NAME: 'quotedList', DESC: 'quoted' } as const;
const KEYWORDS: Record<DefinitionKind, Readonly<Record<string, Shape>>> = {
  ldapsyntax: COMMON,
  attributetype: {
    ...COMMON,
    OBSOLETE: 'flag',
    SUP: 'word',
    EQUALITY: 'word',
    ORDERING: 'word',
    SUBSTR: 'word',
    SYNTAX: 'syntax',
    'SINGLE-VALUE': 'flag',
    COLLECTIVE: 'flag',
    'NO-USER-MODIFICATION': 'flag',
    USAGE: 'word',
  },
  objectclass: {
    ...COMMON,
    OBSOLETE: 'flag',
    SUP: 'looseList',
    ABSTRACT: 'flag',
    STRUCTURAL: 'flag',
    AUXILIARY: 'flag',
    MUST: 'wordList',
    MAY: 'wordList',
  },
  ditcontentrule: {
    ...COMMON,
    OBSOLETE: 'flag',
    AUX: 'wordList',
    MUST: 'wordList',
    MAY: 'wordList',
    NOT: 'wordList',
  },
};

const SPACE = /[ \t\n]*/y;
const WORD = /[^ \t\n()$'{]+/y;
const QUOTED = /'[^']*'/y;
const NUMERIC_OID = /\d+(?:\.\d+)*(?![.\d])/y;
const LENGTH_BOUND = /\{\d*\}/y;
const NEXT_THING = /'[^']*'|[^ \t\n()$']+|[^]/y;

function definitionKeywords(kind: DefinitionKind): string[] {
  return Object.keys(KEYWORDS[kind]);
}

class Malformed extends Error {
  constructor(
    message: string,
    readonly at: Token,
  ) {
    super(message);
  }
}

class DefinitionReader {
  oid: Token | undefined;
  readonly fields = new Map<string, Field>();
  private at: number;

  constructor(
    private readonly text: string,
    private readonly kind: DefinitionKind,
  ) {
    // slapd ignores what stands before the first parenthesis and after its match.
    this.at = text.indexOf('(') + 1;
  }

  read(): void {
    if (this.at === 0) {
      const all = { text: this.text, start: 0, end: this.text.length };
      throw new Malformed('A definition stands in parentheses: `( OID NAME … )`.', all);
    }
    this.oid = this.readOid();
    while (!this.accept(')')) this.readField();
  }

  private take(pattern: RegExp): Token | undefined {
    const start = (pattern.lastIndex = this.at);
    if (!pattern.test(this.text)) return undefined;
    this.at = pattern.lastIndex;
    return { text: this.text.slice(start, this.at), start, end: this.at };
  }

  private peek(): string {
    SPACE.lastIndex = this.at;
    SPACE.test(this.text);
    this.at = SPACE.lastIndex;
    return this.text.charAt(this.at);
  }

  private accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private expected(what: string): never {
    const found = this.take(NEXT_THING);
    if (found?.text === "'") throw new Malformed('This quote is never closed.', found);
    if (found) throw new Malformed(`Expected ${what}, not \`${found.text}\`.`, found);
    const end = this.text.trimEnd().length;
    throw new Malformed(`The definition ends too early: expected ${what}.`, {
      text: '',
      start: end - 1,
      end,
    });
  }

  private oidOrMacro(): Token {
    const isNumeric = /\d/.test(this.peek()) || this.kind === 'ldapsyntax';
    return this.take(isNumeric ? NUMERIC_OID : WORD) ?? this.expected('an OID');
  }

  private readOid(): Token {
    const oid = this.oidOrMacro();
    const upper = oid.text.toUpperCase();
    if (Object.hasOwn(KEYWORDS[this.kind], upper) || upper.startsWith('X-')) {
      throw new Malformed(`The OID is missing before \`${oid.text}\`.`, oid);
    }
    return oid;
  }

  private readField(): void {
    this.peek();
    const keyword = this.take(WORD) ?? this.expected('a keyword or `)`');
    const name = keyword.text.toUpperCase();
    const isExtension = keyword.text.startsWith('X-');
    const shape = isExtension ? 'quotedList' : KEYWORDS[this.kind][name];
    if (!shape) {
      const known = definitionKeywords(this.kind).join(', ');
      throw new Malformed(`\`${keyword.text}\` is no keyword of ${this.kind}. It takes ${known}.`, keyword);
    }
    if (this.fields.has(name) && !isExtension) throw new Malformed(`\`${name}\` is given twice.`, keyword);
    this.fields.set(name, { keyword, values: this.readValues(shape) });
  }

  private readValues(shape: Shape): Token[] {
    switch (shape) {
      case 'flag':
        return [];
      case 'word':
        return [this.word()];
      case 'quoted':
        return [this.quoted()];
      case 'syntax':
        return [this.syntax()];
      case 'quotedList':
        return this.list(() => this.quoted());
      case 'wordList':
        return this.list(() => this.word(), '$');
      case 'looseList':
        return this.list(() => (this.peek() === "'" ? this.quoted() : this.word()), '$');
    }
  }

  private word(): Token {
    this.peek();
    return this.take(WORD) ?? this.expected('a name');
  }

  private quoted(): Token {
    this.peek();
    const { text, start, end } = this.take(QUOTED) ?? this.expected('text in single quotes');
    return { text: text.slice(1, -1), start: start + 1, end: end - 1 };
  }

  private syntax(): Token {
    const isQuoted = this.accept("'");
    const oid = this.oidOrMacro();
    if (this.text[this.at] === '{' && !this.take(LENGTH_BOUND)) this.expected('a length such as `{64}`');
    if (isQuoted && !this.take(/'/y)) this.expected('a closing quote');
    return oid;
  }

  private list(item: () => Token, separator?: string): Token[] {
    if (!this.accept('(')) return [item()];
    const items: Token[] = [];
    while (!this.accept(')')) {
      if (separator && items.length > 0 && !this.accept(separator))
        this.expected(`\`${separator}\` or \`)\``);
      items.push(item());
    }
    return items;
  }
}

export function parseDefinition(text: string, kind: DefinitionKind): Definition {
  const reader = new DefinitionReader(text, kind);
  let problem: SchemaProblem | undefined;
  try {
    reader.read();
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    problem = { kind: 'malformed', message: error.message, start: error.at.start, end: error.at.end };
  }
  return { text, oid: reader.oid, fields: reader.fields, problem };
}
