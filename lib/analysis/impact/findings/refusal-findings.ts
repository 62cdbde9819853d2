// Edits to the overlays that refuse values: which writes they now turn away, and which they now let pass.
import { countOf } from '@/lib/base/plural';
import type { Entry } from '@/lib/ldap/entry';
import { isSecretName } from '@/lib/ldap/secret-values';
import type { Value } from '@/lib/ldap/value';
import type { Answer } from '@/lib/simulator/answers';
import type { Question } from '@/lib/simulator/questions';
import type { Comparison } from '../comparison';
import { type ChangedLine, type OverlayChanges, attributesIn, quoteChanged } from '../overlay-changes';
import type { ImpactFinding } from '../types';
import { findingFrom } from './finding';
import { askBoth, changeByRoot, entriesOf, modification, valuesOf } from './overlay-probes';

const REFUSING_OVERLAYS = new Set(['unique', 'constraint', 'valsort', 'collect']);
const MAX_ENTRIES_TRIED = 20_000;
/** A value that many entries share makes each further try slow. */
const MAX_REFUSALS = 200;
const ENTRIES_WITH_NEW_VALUES = 20;
const LONG_VALUE = 300;
const ENTRIES_PER_STEP = 500;

interface Difference {
  readonly question: Question;
  readonly isRefusedNow: boolean;
  readonly refusal: string;
}

function refusalIn(answer: Answer<'change'>): string | undefined {
  return 'result' in answer && answer.refusal
    ? `(${answer.resultName}). ${answer.refusal.reason}`
    : undefined;
}

/** Its refusal is empty where both sides refuse. */
function tryWrite(comparison: Comparison, question: Question<'change'>): Difference | undefined {
  const { before, after } = askBoth(comparison, question);
  if ('undetermined' in before || 'undetermined' in after) return undefined;
  const refusal = refusalIn(after) ?? refusalIn(before);
  if (refusal === undefined) return undefined;
  return {
    question,
    isRefusedNow: after.result !== 0,
    refusal: before.result === 0 || after.result === 0 ? refusal : '',
  };
}

/** Values that an application might write next: another entry's, odd ones, a long one, and many. */
function newValues(own: Value, others: readonly Value[]): Value[][] {
  const text = String(own);
  const many = Array.from({ length: 20 }, (_, at) => `${text}${at}`);
  const odd = [`x${text}`, `${text}_X`, text.toUpperCase(), `${text}1`, text.padEnd(LONG_VALUE, 'x')];
  const single = [...others, ...odd].map((value) => [value]);
  // The value in an entry's RDN has to stay.
  return [...single, ...single.map((values) => [own, ...values]), many, []];
}

function* findingsOn(
  comparison: Comparison,
  changes: OverlayChanges,
  attribute: string,
  lines: readonly ChangedLine[],
  holders: readonly Entry[],
): Generator<number, ImpactFinding[]> {
  const write = (entry: Entry, values: readonly Value[]): Difference | undefined =>
    tryWrite(comparison, changeByRoot(changes, modification(entry, 'replace', attribute, values)));
  const finding = (
    { question, isRefusedNow }: Difference,
    sentence: string,
    entries: string[] = [],
  ): ImpactFinding =>
    findingFrom(comparison, question, {
      kind: 'operation',
      direction: isRefusedNow ? 'loss' : 'gain',
      risk: isRefusedNow && entries.length > 0 ? 'high' : 'medium',
      sentence,
      identities: [],
      entries,
      attributes: [attribute],
      lines: quoteChanged(comparison, lines),
    });

  const stored: (Difference & { dn: string })[] = [];
  let tried = 0;
  for (const entry of holders) {
    if (tried === MAX_ENTRIES_TRIED || stored.length === MAX_REFUSALS) break;
    if (tried++ % ENTRIES_PER_STEP === 0) yield tried / holders.length;
    const difference = write(entry, valuesOf(entry, attribute));
    if (difference) stored.push({ ...difference, dn: entry.dn });
  }
  const sample = holders.filter((_, at) => at % Math.ceil(holders.length / ENTRIES_WITH_NEW_VALUES) === 0);
  const fresh = sample.flatMap((entry, at) => {
    const others = [at - 1, at + 1].flatMap((near) =>
      sample[near] ? valuesOf(sample[near], attribute).slice(0, 1) : [],
    );
    return newValues(valuesOf(entry, attribute)[0] ?? '', others).flatMap(
      (values) => write(entry, values) ?? [],
    );
  });

  return [true, false].flatMap((isRefusedNow) => {
    const isWanted = (each: Difference): boolean => each.refusal !== '' && each.isRefusedNow === isRefusedNow;
    const affected = stored.filter(isWanted);
    const [first = fresh.find(isWanted)] = affected;
    if (!first) return [];
    const count = `${tried < holders.length ? 'at least ' : ''}${countOf(affected.length, 'entry', 'entries')}`;
    const subject =
      affected.length > 0
        ? `The ${attribute} that ${count} now ${affected.length === 1 ? 'has' : 'have'}`
        : `Some new values of ${attribute}`;
    const verdict = isRefusedNow ? 'can no longer be written' : 'can now be written, which was refused';
    return finding(
      first,
      `${subject} ${verdict} ${first.refusal}`,
      affected.map(({ dn }) => dn),
    );
  });
}

/** A line of unique that lists no attribute, or those to ignore, is about all the others. */
function attributesOf({ overlay, setting }: ChangedLine, entries: readonly Entry[]): string[] {
  const named = attributesIn(setting?.value);
  const isAboutAll =
    overlay === 'unique' &&
    setting &&
    (named.length === 0 ||
      /ignore/i.test(setting.entry.name) ||
      (setting.value as { ignores?: boolean }).ignores);
  if (!isAboutAll) return named;
  const held = entries
    .slice(0, MAX_REFUSALS)
    .flatMap(({ attributes }) => attributes.map(({ description }) => description));
  return held.filter(({ type }) => !type.operational).map(({ name }) => name);
}

export function* refusalFindings(
  comparison: Comparison,
  changes: OverlayChanges,
): Generator<number, ImpactFinding[]> {
  const lines = changes.lines.filter(({ overlay }) => REFUSING_OVERLAYS.has(overlay));
  if (lines.length === 0) return [];
  const entries = entriesOf(changes);
  const named = new Map(lines.map((line) => [line, new Set(attributesOf(line, entries))]));
  const findings: ImpactFinding[] = [];
  // A finding shows its example, so no password is tried.
  for (const attribute of new Set(
    [...named.values()].flatMap((names) => [...names]).filter((name) => !isSecretName(name)),
  )) {
    const own = lines.filter((line) => named.get(line)?.has(attribute));
    const openings = lines.filter(
      (line) => !line.setting && own.some(({ overlay }) => overlay === line.overlay),
    );
    const holders = entries.filter((entry) => valuesOf(entry, attribute).length > 0);
    findings.push(...(yield* findingsOn(comparison, changes, attribute, [...openings, ...own], holders)));
  }
  return findings;
}
