// The request that ldapmodify -a makes of the lines after a DN.
import { memoize } from '@/lib/base/memo';
import { hexEscape, toByteString, type Value } from '../value';
import { isNamed, OPERATIONS, type Change, type Modification } from './change';
import {
  continuations,
  fault,
  insertion,
  removal,
  spacesLine,
  type FixableProblem,
  type StrictLine,
} from './strict-line';

/** ldapmodify sends the record, but not as it was meant. */
export interface Remark extends FixableProblem {
  /** If slapd refuses the record, this is why. */
  readonly isCause: boolean;
}

export interface SentControl {
  readonly oid: string;
  readonly isCritical: boolean;
  readonly line: StrictLine;
}

const KEYWORDS = new Set<string>(['dn', 'changetype', ...OPERATIONS]);
/** A file has few names, and looking one up is quicker than hashing a new string. */
const inLowerCase = memoize((name: string) => name.toLowerCase());
const CONTROL = /^([\d.]+)(?:\s+(true|false)?\s*(?::.*)?)?$/is;

export function isKeyword(line: StrictLine | undefined, name: string): line is StrictLine {
  return isNamed(line, name) && line.padding === 0;
}

/** Bytes that are not UTF-8 are escaped, which makes the same invalid DN. */
export function dnText(value: Value): string {
  return typeof value === 'string' ? value : toByteString(value).replace(/[\x80-\xff]/g, hexEscape);
}

export function paddedName(line: StrictLine): FixableProblem {
  const nameEnd = line.start + line.name.length;
  return fault(
    line,
    `A space stands before the colon, so ldapmodify does not take this for \`${line.name}:\`.`,
    removal('Remove the space', nameEnd, nameEnd + line.padding),
  );
}

export class StrictChangeReader {
  control?: SentControl;

  constructor(
    private readonly text: string,
    private readonly remarks: Remark[],
  ) {}

  read(dnLine: StrictLine, lines: readonly StrictLine[]): Change | FixableProblem {
    const dn = dnText(dnLine.value);
    let at = 0;
    if (isKeyword(lines[0], 'control')) {
      const [, oid, critical] = CONTROL.exec(String(lines[0].value)) ?? [];
      if (oid === undefined)
        return fault(lines[0], 'Write a control as `control: OID [true|false]`, with a numeric OID.');
      if (lines.length === 1) return fault(lines[0], 'A change must follow `control:`.');
      this.control = { oid, isCritical: critical?.toLowerCase() === 'true', line: lines[at++] ?? dnLine };
    }
    const header = lines[at];
    if (!isKeyword(header, 'changetype')) return this.add(dn, at === 0 ? lines : lines.slice(at));
    const body = lines.slice(at + 1);
    switch (String(header.value).toLowerCase()) {
      case 'add':
        return this.add(dn, body);
      case 'modify':
        return this.modify(dn, body);
      case 'delete':
        return body[0]
          ? this.stray(
              body[0],
              'Nothing may follow `changetype: delete`. To delete an attribute, write `changetype: modify` and `delete:`.',
            )
          : { kind: 'delete', dn };
      case 'modrdn':
      case 'moddn':
      case 'rename':
        return this.rename(dn, header, body);
      default:
        return (
          this.trailingSpace(header) ??
          fault(header, '`changetype` is one of `add`, `delete`, `modify` and `modrdn`.')
        );
    }
  }

  private lineBreak(): string {
    return this.text[this.text.indexOf('\n') - 1] === '\r' ? '\r\n' : '\n';
  }

  private trailingSpace(line: StrictLine): FixableProblem | undefined {
    const value = String(line.value);
    const count = value.length - value.trimEnd().length;
    if (count === 0 || line.isBase64) return undefined;
    const last = continuations(this.text, line).at(-1);
    if (last?.content.trim() === '') return spacesLine(last);
    return fault(
      line,
      `White space follows \`${line.name}: ${value.trimEnd()}\`, and ldapmodify takes it for part of the word.`,
      removal('Remove the trailing space', line.end - count, line.end),
    );
  }

  /** A line that is out of place. If it is a DN, the cause is what failed to end the record before it. */
  private stray(line: StrictLine, message: string, fix?: FixableProblem['fix']): FixableProblem {
    if (line.name.toLowerCase() !== 'dn')
      return line.padding > 0 ? paddedName(line) : fault(line, message, fix);
    const end = line.start - this.lineBreak().length;
    const start = this.text.lastIndexOf('\n', end - 1) + 1;
    if (this.text.slice(start, end).trim() === '') return spacesLine({ line: line.line - 1, start, end });
    return fault(
      line,
      'No blank line stands before this `dn:`, so ldapmodify takes both records for one.',
      insertion('Insert a blank line', line.start, this.lineBreak(), true),
    );
  }

  /** Remarks on a name in an entry that was meant as a keyword. */
  private noteKeyword(line: StrictLine, key: string, body: readonly StrictLine[]): void {
    const note = (problem: FixableProblem): void => void this.remarks.push({ ...problem, isCause: true });
    if (key === 'dn') note(this.stray(line, ''));
    else if (key === 'changetype' && !body.some((each) => isNamed(each, 'dn')))
      note(
        this.stray(
          line,
          '`changetype:` counts only once, right after the DN and at most one `control:`. Here it is sent as an attribute.',
        ),
      );
    else if (line === body[0] && key !== 'changetype') note(this.notModify(line));
  }

  private notModify(line: StrictLine): FixableProblem {
    return fault(
      line,
      `\`${line.name}:\` needs \`changetype: modify\` after the DN. Without it, ldapadd and ldapmodify -a take the record for a new entry.`,
      insertion('Insert `changetype: modify`', line.start, `changetype: modify${this.lineBreak()}`),
    );
  }

  private add(dn: string, body: readonly StrictLine[]): Change | FixableProblem {
    if (body[0]?.name === '-' || body[0]?.name === '')
      return fault(
        body[0],
        'An entry cannot start with a line that names no attribute. ldapmodify crashes here, and sends no later record.',
      );
    const byName = new Map<string, { attribute: string; values: Value[] }>();
    for (const line of body) {
      const { name, padding, value } = line;
      if (name === '-') {
        const cause = this.remarks.find(({ isCause }) => isCause);
        return cause ?? fault(line, '`-` belongs only in a record with `changetype: modify`.');
      }
      const lowerCase = inLowerCase(name);
      const key = padding === 0 ? lowerCase : lowerCase + ' '.repeat(padding);
      const known = byName.get(key);
      if (known) known.values.push(value);
      else {
        byName.set(key, { attribute: name, values: [value] });
        if (KEYWORDS.has(lowerCase)) this.noteKeyword(line, lowerCase, body);
        else if (padding > 0 && body.some((other) => other.padding !== padding && isNamed(other, lowerCase)))
          this.remarks.push({ ...paddedName(line), isCause: true });
      }
    }
    return { kind: 'add', dn, attributes: [...byName.values()] };
  }

  private modify(dn: string, body: readonly StrictLine[]): Change | FixableProblem {
    const read: { opening: StrictLine; modification: Modification & { values: Value[] } }[] = [];
    let open: (typeof read)[number] | undefined;
    for (const line of body) {
      const operation = OPERATIONS.find((name) => isKeyword(line, name));
      if (!open) {
        if (line.name === '-')
          return fault(
            line,
            'This `-` ends no change.',
            removal('Remove it', line.start, line.end + this.lineBreak().length),
          );
        if (!operation)
          return this.stray(
            line,
            'Expected `add:`, `delete:`, `replace:` or `increment:`, with the name of an attribute.',
            insertion(
              `Insert \`replace: ${line.name}\``,
              line.start,
              `replace: ${line.name}${this.lineBreak()}`,
            ),
          );
        open = { opening: line, modification: { operation, attribute: String(line.value), values: [] } };
        read.push(open);
      } else if (line.name === '-' || line.name === '') open = undefined;
      else if (line.padding === 0 && line.name.toLowerCase() === open.modification.attribute.toLowerCase())
        open.modification.values.push(line.value);
      else if (operation)
        return fault(
          line,
          'A line of only `-` must end the change above before the next one starts.',
          insertion('Insert `-`', line.start, `-${this.lineBreak()}`, true),
        );
      else return this.trailingSpace(open.opening) ?? this.otherAttribute(line, open.opening);
    }
    const modifications = read.flatMap(({ opening, modification }) => {
      const { operation, values } = modification;
      if (values.length === 0 && (operation === 'add' || operation === 'increment')) {
        this.remarks.push({
          ...fault(
            opening,
            `No value follows this \`${operation}:\`, so ldapmodify leaves it out without a word.`,
          ),
          isCause: false,
        });
        return [];
      }
      const spaced = this.trailingSpace(opening);
      if (spaced) this.remarks.push({ ...spaced, isCause: true });
      return modification;
    });
    return { kind: 'modify', dn, modifications };
  }

  private otherAttribute(line: StrictLine, opening: StrictLine): FixableProblem {
    const [attribute] = String(opening.value).split(/[\s:]/);
    const lostFold =
      /^[\w;.-]+$/.test(line.name) && this.text[line.start] !== '\t'
        ? undefined
        : insertion('Continue the line above', line.start, '  ');
    return this.stray(
      line,
      lostFold
        ? 'This line seems to continue the one above, but only a leading space does that.'
        : `This change is to \`${attribute}\`, so a value of \`${line.name}\` cannot stand in it. Spell both names alike, or start another change after a \`-\`.`,
      lostFold,
    );
  }

  private rename(dn: string, header: StrictLine, body: readonly StrictLine[]): Change | FixableProblem {
    const [rdn, deleteOld, superior, ignored, extra] = body;
    if (!rdn || !isKeyword(body[0], 'newrdn'))
      return this.stray(rdn ?? header, '`newrdn:` must come right after `changetype:`.');
    if (!deleteOld || !isKeyword(body[1], 'deleteoldrdn'))
      return this.stray(
        deleteOld ?? rdn,
        '`deleteoldrdn: 0` or `deleteoldrdn: 1` must come right after `newrdn:`.',
      );
    const stray = isKeyword(body[2], 'newsuperior') ? extra : superior;
    if (stray) return this.stray(stray, 'Only one `newsuperior:` may follow `deleteoldrdn:`.');
    if (ignored)
      this.remarks.push({
        ...fault(ignored, 'ldapmodify ignores one line after `newsuperior:`.'),
        isCause: false,
      });
    const flag = String(deleteOld.value);
    if (!/^[01]/.test(flag))
      this.remarks.push({
        ...fault(deleteOld, 'ldapmodify takes anything but `0` for `1`, so the old value is deleted.'),
        isCause: false,
      });
    return {
      kind: 'modrdn',
      dn,
      newRdn: dnText(rdn.value),
      deleteOldRdn: !flag.startsWith('0'),
      ...(superior && { newSuperior: dnText(superior.value) }),
    };
  }
}
