import { type ParseProblem, type Parsed, failed, parsed } from '../parsed';
import { toByteString } from '../value';
import { type PatternText, classRanges, readBracket } from './bracket';
import { type Anchor, type PatternNode, foldCase, fromByteText } from './tree';

const MAX_REPEAT = 32_767;
const MAX_NESTING = 500;
const UNDERSCORE = 0x5f;

const ESCAPED_ANCHORS: Readonly<Record<string, Anchor>> = {
  '`': 'start',
  "'": 'end',
  b: 'word-edge',
  B: 'no-word-edge',
  '<': 'word-start',
  '>': 'word-end',
};

const SIMPLE_REPEATS: Readonly<Record<string, readonly [number, number]>> = {
  '*': [0, Infinity],
  '+': [1, Infinity],
  '?': [0, 1],
};

export interface PatternSyntax {
  readonly tree: PatternNode;
  readonly groupCount: number;
}

class BadPattern extends Error {
  constructor(readonly problem: ParseProblem) {
    super(problem.message);
  }
}

class PatternReader {
  groupCount = 0;
  private at = 0;
  private depth = 0;
  private closedGroups = new Set<number>();
  private readonly source: string;

  constructor(private readonly text: PatternText) {
    this.source = text.source;
  }

  choice(): PatternNode {
    // A back-reference sees the groups before the choice and those of its own branch.
    const before = this.source.includes('\\') ? [...this.closedGroups] : [];
    const first = this.sequence();
    const items = [first];
    const everClosed = this.closedGroups;
    while (this.source[this.at] === '|') {
      this.at++;
      this.closedGroups = new Set(before);
      items.push(this.sequence());
      this.closedGroups.forEach((group) => everClosed.add(group));
    }
    this.closedGroups = everClosed;
    return items.length === 1 ? first : { kind: 'choice', items };
  }

  private sequence(): PatternNode {
    const items: PatternNode[] = [];
    for (;;) {
      const char = this.source[this.at];
      if (char === undefined || char === '|' || (char === ')' && this.depth > 0))
        return { kind: 'sequence', items };
      const atom = this.atom(char);
      items.push(atom.kind === 'anchor' ? atom : this.repeats(atom));
    }
  }

  private atom(char: string): PatternNode {
    const start = this.at++;
    switch (char) {
      case '*':
      case '+':
      case '?':
      case '{':
        return this.fail(`\`${char}\` has nothing before it to repeat`, start, this.at);
      case '^':
        return { kind: 'anchor', at: 'start' };
      case '$':
        return { kind: 'anchor', at: 'end' };
      case '.':
        return { kind: 'set', ranges: [], negated: true };
      case '(':
        return this.group(start);
      case '\\':
        return this.escape(start);
      case '[': {
        const bracket = readBracket(this.text, start);
        if (!bracket.ok) throw new BadPattern(bracket.error);
        this.at = bracket.value.end;
        return bracket.value.node;
      }
      default:
        return { kind: 'byte', byte: this.text.folded.charCodeAt(start) };
    }
  }

  private group(start: number): PatternNode {
    if (++this.depth > MAX_NESTING)
      this.fail(`groups are nested more than ${MAX_NESTING} deep`, start, this.at);
    const number = ++this.groupCount;
    const item = this.choice();
    if (this.source[this.at++] !== ')') this.fail('`(` is never closed', start, start + 1);
    this.depth--;
    if (number <= 9) this.closedGroups.add(number);
    return { kind: 'group', item };
  }

  private escape(start: number): PatternNode {
    const char = this.source[this.at++];
    if (char === undefined) return this.fail('it ends in a backslash', start, start + 1);
    const anchor = ESCAPED_ANCHORS[char];
    if (anchor) return { kind: 'anchor', at: anchor };
    if (/[1-9]/.test(char)) {
      if (!this.closedGroups.has(Number(char)))
        this.fail(`there is no group ${char} before \`\\${char}\``, start, this.at);
      return { kind: 'back-reference' };
    }
    if (/[ws]/i.test(char)) {
      const isWord = /w/i.test(char);
      const ranges = classRanges(isWord ? 'alnum' : 'space') ?? [];
      if (isWord) ranges.push([UNDERSCORE, UNDERSCORE]);
      return { kind: 'set', ranges, negated: /[WS]/.test(char) };
    }
    // The C library does not fold an escaped letter, so `\d` matches nothing at all where case is ignored.
    return { kind: 'byte', byte: char.charCodeAt(0) };
  }

  private repeats(atom: PatternNode): PatternNode {
    let item = atom;
    for (let count = 0; ; count++) {
      const char = this.source[this.at] ?? '';
      const bounds = char === '{' ? this.interval() : SIMPLE_REPEATS[char];
      if (!bounds) return item;
      if (count > MAX_NESTING)
        this.fail(`more than ${MAX_NESTING} repeats follow each other`, this.at, this.at + 1);
      this.at++;
      item = { kind: 'repeat', item, min: bounds[0], max: bounds[1] };
    }
  }

  /** Leaves the position on the closing brace. */
  private interval(): [number, number] {
    const start = this.at;
    const [whole, low = '', comma, high = ''] = /^\{(\d*)(,?)(\d*)\}/.exec(this.source.slice(start)) ?? [];
    if (!whole || whole === '{}')
      return this.fail('`{` must start a count such as `{2}` or `{2,5}`', start, start + 1);
    const min = Number(low);
    const max = comma ? (high ? Number(high) : Infinity) : min;
    const end = start + whole.length;
    if (min > max) this.fail('this count ends before it starts', start, end);
    if (Math.max(min, Number(high)) > MAX_REPEAT) this.fail(`a count cannot pass ${MAX_REPEAT}`, start, end);
    this.at = end - 1;
    return [min, max];
  }

  private fail(message: string, start: number, end: number): never {
    throw new BadPattern({ message, start, end });
  }
}

/** Reads a POSIX extended pattern as the GNU C library does. */
export function parsePattern(pattern: string, ignoreCase: boolean): Parsed<PatternSyntax> {
  const source = toByteString(pattern);
  const reader = new PatternReader({ source, folded: ignoreCase ? foldCase(source) : source, ignoreCase });
  try {
    return parsed({ tree: reader.choice(), groupCount: reader.groupCount });
  } catch (error) {
    if (!(error instanceof BadPattern)) throw error;
    const offset = (bytes: number): number => fromByteText(source.slice(0, bytes)).length;
    return failed(error.message, offset(error.problem.start), offset(error.problem.end));
  }
}
