// Reads the LDIF of an accesslog database line by line, and holds one record at a time.
import { valueAt } from '@/lib/base/memo';
import { readLdif, type LdifListener, type LdifRecord } from '@/lib/ldap/ldif/read';
import type { Value } from '@/lib/ldap/value';
import { AccesslogRecords } from './accesslog-records';
import type { DigestBuilder } from '../digest/digest';

/** Past this, a record loses its values, such as those of a large group. */
const MAX_RECORD_LENGTH = 1_000_000;
const NEVER_READ = /^req(?:Old|Data|RespControls|Message):/i;
const MAY_BE_LONG = /^req(?:Mod|Filter|Assertion):/i;
const ABOUT_A_REQUEST = /^req[a-z]+:/i;
/** slapd writes these after all that is read of a record. */
const FOLLOWS_REQUEST = /^(?:reqTimeLimit|reqEntryUUID|entryUUID):/i;
const DN_LINE = /^dn:/i;
const SIGN_OF_ACCESSLOG =
  /^(?:dn: reqStart=\d|req(?:Start|End): \d{14}|objectClass: audit(?:Container|Bind|Search|Compare|Add|Modify|ModRDN|Delete|Extended|Object)\r?$)/im;

/** Takes the start of a file, which may be cut at either end. */
export function isAccesslogStart(text: string): boolean {
  return SIGN_OF_ACCESSLOG.test(text);
}

/** The lines between two blank ones. */
class Block {
  /** Unfolded. */
  lines: string[] = [];
  lineCount = 0;
  isAboutRequest = false;
  hasDn = false;
  hasWholeRequest = false;
  private length = 0;
  private isTooLong = false;
  private keepsLine = false;

  add(text: string): void {
    this.lineCount++;
    if (text.startsWith(' ')) {
      if (this.keepsLine) this.lines.push(`${this.lines.pop()}${text.slice(1)}`);
    } else {
      this.isAboutRequest ||= ABOUT_A_REQUEST.test(text);
      this.hasDn ||= DN_LINE.test(text);
      this.hasWholeRequest ||= FOLLOWS_REQUEST.test(text);
      this.keepsLine = !NEVER_READ.test(text) && !(this.isTooLong && MAY_BE_LONG.test(text));
      if (this.keepsLine) this.lines.push(text);
    }
    if (this.keepsLine && (this.length += text.length + 1) > MAX_RECORD_LENGTH) this.shorten();
  }

  /** If it is too long even without its values, it is no record of an accesslog. */
  private shorten(): void {
    this.lines = this.isTooLong ? [] : this.lines.filter((line) => !MAY_BE_LONG.test(line));
    this.length = 0;
    this.isTooLong = true;
    this.keepsLine = false;
  }
}

function valuesByName({ lines }: LdifRecord): Map<string, Value[]> {
  const values = new Map<string, Value[]>();
  for (const { name, value } of lines) valueAt(values, name.toLowerCase(), () => []).push(value);
  return values;
}

export class AccesslogReader {
  private readonly records: AccesslogRecords;
  private block = new Block();

  constructor(private readonly digest: DigestBuilder) {
    this.records = new AccesslogRecords(digest);
  }

  /** Takes a line without its line end. */
  line(text: string): void {
    if (text === '' || (this.block.hasDn && DN_LINE.test(text))) this.endBlock();
    if (text === '') this.digest.lines.skipped++;
    else this.block.add(text);
  }

  end(): void {
    // Without its blank line, the last record may be cut anywhere.
    if (this.block.hasWholeRequest) this.block.lines.pop();
    else if (this.block.isAboutRequest) this.block.lines = [];
    this.endBlock();
    this.records.end();
  }

  private endBlock(): void {
    const { lines, lineCount, isAboutRequest } = this.block;
    this.block = new Block();
    let isDamaged = false;
    const listener: LdifListener = {
      problem: () => (isDamaged = true),
      cutOff: ({ message }) => this.digest.note(message.slice(0, 1000)),
    };
    const [record] = [...readLdif(lines.join('\n'), listener)];
    if (!record || isDamaged) {
      this.digest.lines[isAboutRequest ? 'incomplete' : 'skipped'] += lineCount;
      return;
    }
    const values = valuesByName(record);
    this.digest.lines[this.records.add((name) => values.get(name.toLowerCase()) ?? [])] += lineCount;
  }
}
