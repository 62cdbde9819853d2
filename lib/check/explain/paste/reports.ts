// Joins the lines of a paste into reports: one for each failed request, and one for each other line.
import type { RequestKind } from '@/lib/traffic/digest-schema';
import { type AnsweredRequest, RequestReader } from '@/lib/traffic/stats/request-reader';
import { readStatsLine } from '@/lib/traffic/stats/stats-line';
import { type PastedLine, pastedLines } from './lines';
import { isOrdinary } from './ordinary';
import { isFault, printedName, resultIn } from './results';
import { Surroundings } from './surroundings';

export interface Report {
  readonly text: string;
  readonly lines: readonly number[];
  readonly result?: number;
  readonly operation?: RequestKind;
  readonly dn?: string;
  /** The nearest entry above `dn` that exists. */
  readonly matchedDn?: string;
  /** Who asked. Empty for anonymous. */
  readonly as?: string;
  /** The attributes that the request named. */
  readonly attributes?: readonly string[];
  /** The classes of the record, where it was pasted too. */
  readonly classes?: readonly string[];
  readonly file?: { readonly path: string; readonly line: number };
  /** A value of a cn=config entry, counted from 0. */
  readonly value?: { readonly attribute: string; readonly index: number };
  readonly request?: AnsweredRequest;
  /** The tool printed more about the result than its code. */
  readonly hasDiagnostic?: boolean;
  /** The line has its place in the text, whether or not it holds a message too. */
  readonly isExpected?: boolean;
}

const OPERATIONS: readonly (readonly [RegExp, RequestKind])[] = [
  [/ldap_(?:sasl_|simple_)?(?:interactive_)?bind|unable to bind/i, 'bind'],
  [/ldap_add|'msgtype': 105/, 'add'],
  [/ldap_mod(?:ify|_)|'msgtype': 103/, 'modify'],
  [/ldap_delete/, 'delete'],
  [/ldap_rename|Rename Result/, 'rename'],
  [/ldap_start_tls/, 'extended'],
  [/ldap_search|(?:^|\s)result: /, 'search'],
];

const DIAGNOSTIC = /(?:additional info(?:rmation)?|(?:^|\s)text): (.*)/i;
const MATCHED_DN = /matched ?DN: (.*)|'matched': u?'([^']*)'/i;
const FILE_LINE = /(?<![^\s"'])([^\s"':]{1,300}): line (\d{1,9})\b/;
const CONFIG_VALUE = /\b(olc\w{1,60}): value #(\d{1,9})/;
const ENTRY =
  /config error processing ([^:]{1,500}):|slap\w{1,10}: (?:could not \w{1,10} entry )?dn="([^"]*)"|\bEntry \(([^)]*)\)|\bentry:? "([^"]+)"/;
const JAVA_NAME = /remaining name '([^']*)'/;

function fromLine({ text, number }: PastedLine): Report {
  const [, path, line] = FILE_LINE.exec(text) ?? [];
  const [, attribute, index] = CONFIG_VALUE.exec(text) ?? [];
  return {
    text,
    lines: [number],
    dn: ENTRY.exec(text)?.slice(1).find(Boolean),
    // Where there is no file, as in cn=config, the programs give their own name or line 0.
    ...(path &&
      Number(line) > 0 &&
      !/^slap(?:d|add|modify)$/.test(path) && { file: { path, line: Number(line) } }),
    ...(attribute && { value: { attribute, index: Number(index) } }),
  };
}

/** slapd sometimes repeats the name of the result. */
function saysMore(diagnostic: string | undefined, result: number): boolean {
  return !!diagnostic && !diagnostic.toLowerCase().endsWith(printedName(result).toLowerCase());
}

function fromRequest(request: AnsweredRequest): Report {
  const { result, kind, dn, attributes, proxiedDn, client, lines } = request;
  const as = proxiedDn ?? client.boundDn;
  return {
    text: result.text,
    lines,
    result: result.code,
    operation: kind,
    dn: kind === 'password' && dn === '' ? as : dn || (kind === 'search' ? dn : undefined),
    as,
    attributes,
    request,
    hasDiagnostic: saysMore(result.text, result.code),
  };
}

function matchedDnIn(text: string): string | undefined {
  return MATCHED_DN.exec(text)?.slice(1).find(Boolean);
}

/** A tool's result, with the lines after it that belong to it. */
function fromResult(lines: readonly PastedLine[], at: number, result: number): Report & { length: number } {
  const { text = '', number = 0 } = lines[at] ?? {};
  const after = lines.slice(at + 1, at + 3);
  const end = after.findIndex((line) => !DIAGNOSTIC.test(line.text) && !MATCHED_DN.test(line.text));
  const own = [{ text, number }, ...(end < 0 ? after : after.slice(0, end))];
  return {
    ...fromLine({ text, number }),
    text: own.map((line) => line.text).join(' '),
    lines: own.map((line) => line.number),
    length: own.length,
    result,
    operation: OPERATIONS.find(([pattern]) => pattern.test(text))?.[1],
    dn: JAVA_NAME.exec(text)?.[1] || undefined,
    matchedDn: own.map((line) => matchedDnIn(line.text)).find(Boolean),
    hasDiagnostic: own.some(
      (line) => saysMore(DIAGNOSTIC.exec(line.text)?.[1], result) || line.text.includes("'info'"),
    ),
  };
}

export function* readReports(paste: string): Generator<Report> {
  const lines = [...pastedLines(paste)];
  const requests = new RequestReader();
  const surroundings = new Surroundings(lines);
  let next = 0;
  for (const [at, line] of lines.entries()) {
    if (at < next) continue;
    const stats = readStatsLine(line.text);
    if (stats) {
      const request = requests.read(stats, line.number);
      if (request && (isFault(request.result.code) || request.result.entries === 0))
        yield fromRequest(request);
      if (stats.event.type === 'closed' && stats.event.reason) yield fromLine(line);
      continue;
    }
    const isExpected = surroundings.take(line.text) || isOrdinary(line.text);
    const result = resultIn(line.text);
    if (result !== undefined) {
      const { length, ...report } = fromResult(lines, at, result);
      next = at + length;
      yield surroundings.complete(report, at, next);
    } else if (line.text !== '') yield { ...fromLine(line), isExpected };
  }
}
