// Finds the known messages in a paste, and joins those that tell of one fault.
import { comparableDn } from '@/lib/ldap/dn/comparable-dn';
import type { Message, Subject } from './message';
import { MESSAGES } from './messages/all';
import { type Report, readReports } from './paste/reports';
import { type WordingMatch, folded, matchWording } from './wording';

export interface Recognised extends WordingMatch {
  readonly message: Message;
  readonly subject: Subject;
  readonly report: Report;
}

/** A grammar of some thirty lines can stand between an error and what follows from it. */
const MAX_LINES_APART = 40;
const MAX_JOINED_LENGTH = 2000;
const SHORTEST_WORDING = 8;
const NO_WORDING: WordingMatch = { holes: {}, quote: '' };

function withEmptyHoles({ wordings = [] }: Message, { holes }: WordingMatch): WordingMatch['holes'] {
  const names = wordings.flatMap((wording) => wording.match(/(?<=\{)\w+(?=\})/g) ?? []);
  return { ...Object.fromEntries(names.map((name) => [name, ''])), ...holes };
}

function recogniseOne(report: Report): Recognised | undefined {
  if (report.result === undefined && report.text.length < SHORTEST_WORDING) return undefined;
  const foldedText = folded(report.text);
  for (const { message, subject } of MESSAGES) {
    if (message.results && !message.results.includes(report.result ?? NaN)) continue;
    for (const wording of message.wordings ?? [undefined]) {
      const match = wording === undefined ? NO_WORDING : matchWording(wording, report.text, foldedText);
      if (!match) continue;
      const holes = withEmptyHoles(message, match);
      if (message.when?.(report, holes) !== false)
        return { message, subject, report, holes, quote: match.quote };
    }
  }
  return undefined;
}

function agree<T>(a: T | undefined, b: T | undefined): boolean {
  return a === undefined || b === undefined || a === b;
}

function dnOf({ dn }: Report): string | undefined {
  return dn && comparableDn(dn);
}

/** Whether the later one is the same fault as the earlier, told again or in its consequence. */
function continues(earlier: Recognised, later: Recognised): boolean {
  const [a, b] = [earlier.report, later.report];
  const follows = [...(later.message.follows ?? []), ...(later.message.refines ?? [])];
  const isRepeat = earlier.message === later.message && earlier.quote === later.quote;
  return (
    (isRepeat ||
      (!earlier.message.weight &&
        (follows.includes(earlier.subject) || follows.includes(earlier.message.id)))) &&
    (b.lines.at(-1) ?? 0) - (a.lines.at(-1) ?? 0) <= MAX_LINES_APART &&
    !(a.request && b.request) &&
    agree(a.result, b.result) &&
    agree(a.file?.line, b.file?.line) &&
    agree(dnOf(a), dnOf(b))
  );
}

/** Each report knows part: one the file, another the entry or the result. */
function joined(earlier: Recognised, later: Recognised, lines: number[]): Recognised {
  const { report, message } = later;
  const text = `${earlier.report.text} ${report.text}`.slice(0, MAX_JOINED_LENGTH);
  const known = Object.entries(earlier.report).filter(([, value]) => value !== undefined);
  for (const line of report.lines) lines.push(line);
  const leading = message.refines?.includes(earlier.message.id) ? later : earlier;
  return { ...leading, report: { ...report, ...Object.fromEntries(known), text, lines } };
}

function identityOf({ message, quote, report }: Recognised): string {
  const { result, operation, as, attributes, file, request } = report;
  const asker = operation === 'bind' ? undefined : as;
  const facts = [result, operation, dnOf(report), asker, attributes, file, request?.filter];
  return JSON.stringify([message.id, quote, facts, request?.client.tlsSsf]);
}

export function recognise(paste: string): { found: Recognised[]; unrecognised: number[] } {
  const faults: { found: Recognised; lines: number[] }[] = [];
  const unrecognised = new Set<number>();
  let latest: (typeof faults)[number] | undefined;
  for (const report of readReports(paste)) {
    const found = recogniseOne(report);
    if (!found) for (const line of report.isExpected ? [] : report.lines) unrecognised.add(line);
    else if (latest && continues(latest.found, found))
      latest.found = joined(latest.found, found, latest.lines);
    else {
      const fault = { found, lines: [...report.lines] };
      faults.push(fault);
      if (!found.message.weight) latest = fault;
    }
  }

  const distinct = new Map<string, (typeof faults)[number]>();
  for (const fault of faults) {
    const identity = identityOf(fault.found);
    const first = distinct.get(identity);
    for (const line of fault.lines) {
      unrecognised.delete(line);
      first?.lines.push(line);
    }
    if (!first) distinct.set(identity, fault);
  }
  const all = [...distinct.values()].map(({ found, lines }) => ({
    ...found,
    report: { ...found.report, lines: [...new Set(lines)].sort((a, b) => a - b) },
  }));
  const errors = all.filter(({ message }) => !message.weight);
  const notices = all.filter(({ message }) => message.weight === 'notice');
  // Without an error, that slapd stopped may be what the reader wants to know about.
  const routine = errors.length > 0 ? [] : all.filter(({ message }) => message.weight === 'routine');
  const found = [...errors, ...notices, ...routine];
  return { found, unrecognised: [...unrecognised] };
}
