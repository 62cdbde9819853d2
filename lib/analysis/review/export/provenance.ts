import { csvLines } from '@/lib/base/csv';
import { countOf } from '@/lib/base/plural';
import type { Provenance } from '../types';

/** What an answer was made from, and when. The answer itself supplies the question. */
export type Origin = Omit<Provenance, 'question'>;

const FIELDS = ['question', 'revision', 'dataset', 'date'] as const;

export function datasetWords(name: string, entryCount: number, isSeed: boolean): string {
  return `${name}, ${countOf(entryCount, 'entry', 'entries')}${isSeed ? ', loaded as a seed' : ''}`;
}

/** Such as `2027-01-31 09:00 UTC`, which reads the same wherever the report is opened. */
export function dateWords(iso: string): string {
  return `${new Date(iso).toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}

export function provenanceFacts({ question, revision, dataset, date }: Provenance): [string, string][] {
  return [
    ['Question', question],
    ['Revision', revision],
    ['Dataset', dataset],
    ['Date', dateWords(date)],
  ];
}

/** A CSV file. Every line ends with the provenance, so that it survives sorting and filtering. */
export function csvWithProvenance(
  header: readonly string[],
  lines: readonly (readonly string[])[],
  about: Provenance,
): string {
  const values = FIELDS.map((field) => about[field]);
  return `\uFEFF${csvLines([[...header, ...FIELDS], ...lines.map((line) => [...line, ...values])])}`;
}
