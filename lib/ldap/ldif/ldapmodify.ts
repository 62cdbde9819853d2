// Reads a text as `ldapmodify -a -c` does: it goes on after a record that it refuses.
import type { Encoding } from '../decode';
import { isNamed, type Change } from './change';
import { LineScanner, TOOL_OUTPUT, type LdifRecord, type LogicalLine } from './read';
import {
  dnText,
  isKeyword,
  paddedName,
  StrictChangeReader,
  type Remark,
  type SentControl,
} from './strict-change';
import {
  continuations,
  fault,
  readStrictLine,
  removal,
  type FixableProblem,
  type StrictLine,
} from './strict-line';

export interface LdifRefusal extends FixableProblem {
  /**
   * `refused`: ldapmodify reports it and fails. `skipped`: it passes over the record without a word.
   * `unknown`: the record needs another file, which is never read here.
   */
  readonly outcome: 'refused' | 'skipped' | 'unknown';
  /** The cause is the file's encoding. */
  readonly needsUtf8?: true;
}

interface RecordRange {
  readonly start: number;
  readonly end: number;
}

/** A record that ldapmodify sends. */
export interface ReadRecord extends RecordRange {
  readonly change: Change;
  /** Its lines locate the values. */
  readonly record: LdifRecord;
  readonly control?: SentControl;
  readonly remarks: readonly Remark[];
  readonly refusal?: undefined;
}

interface RefusedRecord extends RecordRange {
  readonly refusal: LdifRefusal;
  readonly dn?: string;
  /** Set if links are all that keeps it from being read. Each URL stands in for its value. */
  readonly withLinks?: { readonly sent: ReadRecord; readonly attributes: readonly string[] };
}

export type SentRecord = ReadRecord | RefusedRecord;

/** Tools fold near column 76, so a shorter line was ended by hand. */
const SHORTEST_FOLD = 60;
const INDENTED_LINE = /^ +(?:-\s*$|[A-Za-z][\w;-]*::? )/;
const LONE_RETURN = /\r[\w;-]+:/;
const BOM = '\ufeff';

function unindented(text: string, start: number, end: number): FixableProblem['fix'] {
  const record = text.slice(start, end);
  const width = record.search(/[^ ]/);
  return {
    ...removal('Remove the indentation', start, end),
    text: record.replace(new RegExp(`^ {1,${width}}`, 'gm'), ''),
  };
}

/** A line that was meant to stand alone, but continues `logical`. */
function swallowedLine(text: string, logical: LogicalLine): FixableProblem | undefined {
  let previousStart = logical.start;
  for (const next of continuations(text, logical)) {
    if (
      previousStart === logical.start &&
      /^\S/.test(logical.content) &&
      next.content.trim() !== '' &&
      !text.slice(logical.start, next.start).includes(':')
    )
      return logical.content.startsWith('-')
        ? fault(next, 'This line starts with a space, so it is read as the rest of the `-` above.')
        : fault(next, 'This line continues a name. ldapmodify can join only the parts of a value.');
    if (next.start - previousStart < SHORTEST_FOLD || text[logical.start] === ' ') {
      if (text[logical.start] === ' ' && /^ +dn:/i.test(logical.content))
        return fault(
          { ...logical, end: next.start - 1 },
          'This record is indented, as in YAML or a script. A line that starts with a space continues the one above, so all of it is read as the DN.',
          unindented(text, logical.start, logical.end),
        );
      if (INDENTED_LINE.test(next.content))
        return fault(next, 'This line starts with a space, so it is read as the rest of the line above.', {
          ...removal('Remove the indentation', next.start, next.start + next.content.search(/\S/)),
          safe: false,
        });
    }
    previousStart = next.start;
  }
  return undefined;
}

/** Collects the lines of one record. */
class RecordReader {
  readonly lines: StrictLine[] = [];
  private readonly remarks: Remark[] = [];
  private dnLine?: StrictLine;
  private beforeDn?: StrictLine;
  private malformed?: FixableProblem;
  private link?: StrictLine;
  private end: number;

  constructor(
    private readonly text: string,
    private readonly encoding: Encoding,
    private readonly first: LogicalLine,
    private readonly linesBefore: readonly StrictLine[],
  ) {
    this.end = first.end;
  }

  take(logical: LogicalLine): void {
    const { text, lines } = this;
    this.end = logical.end;
    if (this.malformed || logical.content.startsWith('#')) return;
    const line = readStrictLine(logical, text, this.encoding, this.linesBefore[lines.length]?.name);
    if (logical.end - logical.start > logical.content.length) {
      const swallowed = swallowedLine(text, logical);
      if (swallowed) this.remarks.push({ ...swallowed, isCause: true });
    }
    if ('message' in line) {
      this.malformed = line;
      return;
    }
    if (!this.dnLine && LONE_RETURN.test(logical.content))
      this.remarks.push({
        ...fault(
          logical,
          'These lines end with a carriage return alone, so ldapmodify takes them for one line. Save the file with line feeds.',
        ),
        isCause: true,
      });
    if (line.isLink) this.link ??= line;
    if (this.dnLine) lines.push(line);
    else if (isKeyword(line, 'dn')) this.dnLine = line;
    else if (!TOOL_OUTPUT.test(logical.content.replace(BOM, ''))) this.beforeDn ??= line;
  }

  finish(): SentRecord | undefined {
    const { dnLine, lines, remarks, end, beforeDn, link } = this;
    const { start } = this.first;
    const refuse = (problem: FixableProblem, outcome: LdifRefusal['outcome'] = 'refused'): RefusedRecord => ({
      start,
      end,
      refusal: { ...this.withMark(problem), outcome },
      ...(dnLine && { dn: dnText(dnLine.value) }),
    });
    if (this.malformed) return refuse(remarks[0] ?? this.malformed);
    if (!dnLine) return beforeDn && refuse(this.withoutDn(beforeDn), 'skipped');
    const swallowed = remarks[0];
    const reader = new StrictChangeReader(this.text, remarks);
    const change = reader.read(dnLine, lines);
    if ('message' in change)
      return refuse(swallowed && swallowed.line <= change.line + 1 ? swallowed : change);
    if (beforeDn)
      remarks.push({
        ...fault(beforeDn, 'ldapmodify ignores all that stands before `dn:` in a record.'),
        isCause: false,
      });
    const record = { dn: change.dn, dnLine, lines, end: (lines.at(-1) ?? dnLine).end };
    const sent = { start, end, change, record, remarks, ...(reader.control && { control: reader.control }) };
    if (!link) return sent;
    const message = `The value of \`${link.name}\` is a link (\`:<\`), which is not read here, so it cannot be told whether this record would be taken.`;
    const attributes = [dnLine, ...lines].filter(({ isLink }) => isLink).map(({ name }) => name);
    return { ...refuse(fault(link, message), 'unknown'), withLinks: { sent, attributes } };
  }

  /** Blames the byte-order mark for a problem in the first line. */
  private withMark(problem: FixableProblem): FixableProblem & { needsUtf8?: true } {
    if (problem.start > 0 || !this.first.content.startsWith(BOM)) return problem;
    const message =
      'The file starts with a byte-order mark, which ldapmodify takes for part of the first line, so the first record is not sent. Save the file as UTF-8 without one.';
    return { ...fault(problem, message), needsUtf8: true };
  }

  private withoutDn(line: StrictLine): FixableProblem {
    const skips = 'ldapmodify skips the record without a word.';
    if (isNamed(line, 'dn')) {
      const padded = paddedName(line);
      return { ...padded, message: `${padded.message} ${skips}` };
    }
    return fault(
      line,
      `No \`dn:\` starts these lines, and ${skips} If they belong to the record above, remove the blank line.`,
    );
  }
}

function whole(problem: FixableProblem, outcome: LdifRefusal['outcome']): SentRecord {
  return { start: problem.start, end: problem.end, refusal: { ...problem, outcome } };
}

/** A comment before a record, an `include:` or ldbmcat's number of an entry. Undefined if the line starts a record. */
function betweenRecords(logical: LogicalLine, text: string): SentRecord[] | undefined {
  const { content } = logical;
  if (content === '' || /^\d/.test(content)) return [];
  if (/^include:/i.test(content))
    return [
      whole(
        fault(
          logical,
          'The included file is not read here, so its records are not checked. If ldapmodify cannot open it, it stops.',
        ),
        'unknown',
      ),
    ];
  if (!content.startsWith('#')) return undefined;
  const indented = continuations(text, logical).find((next) => /^ +dn:/i.test(next.content));
  if (!indented) return [];
  const message =
    'This record is indented, so it continues the comment above, and ldapmodify skips it without a word.';
  return [whole(fault(indented, message, unindented(text, indented.start, logical.end)), 'skipped')];
}

/** `encoding` is that of the file which `text` was decoded from: ldapmodify sends its bytes as they are. */
export function* readAsLdapmodify(text: string, encoding: Encoding = 'utf-8'): Generator<SentRecord> {
  const scanner = new LineScanner(text);
  let logical = scanner.next();
  if (logical && encoding.startsWith('utf-16')) {
    const problem = fault(logical, 'The file is UTF-16, which ldapmodify cannot read. Save it as UTF-8.');
    yield { start: 0, end: text.length, refusal: { ...problem, outcome: 'refused', needsUtf8: true } };
    return;
  }
  if (logical && encoding.endsWith('-bom')) logical = { ...logical, content: BOM + logical.content };
  let linesBefore: readonly StrictLine[] = [];
  let isEmpty = true;
  while (logical) {
    const passed = betweenRecords(logical, text);
    if (passed) {
      isEmpty &&= passed.length === 0;
      yield* passed;
      logical = scanner.next();
      continue;
    }
    const reader = new RecordReader(text, encoding, logical, linesBefore);
    for (; logical && logical.content !== ''; logical = scanner.next()) reader.take(logical);
    linesBefore = reader.lines;
    const sent = reader.finish();
    isEmpty &&= !sent;
    if (sent) yield sent;
  }
  if (isEmpty)
    yield whole(
      fault(
        { line: 1, start: 0, end: 0 },
        'The file holds no record, so ldapmodify succeeds and does nothing.',
      ),
      'skipped',
    );
}
