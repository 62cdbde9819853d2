import { finish } from '@/lib/base/steps';
import type { Entry } from '../entry';
import { EntryBuilder } from '../ldif/entry-builder';
import { readLdif, type LdifProblem } from '../ldif/read';
import type { Schema } from '../schema/schema';
import { Dataset } from './dataset';

interface DatasetProblem extends LdifProblem {
  /** An error means that something in the file was left out. */
  readonly severity: 'error' | 'warning';
}

export interface LoadedDataset {
  readonly dataset: Dataset;
  /** By line, and at most 100 of each severity. */
  readonly problems: readonly DatasetProblem[];
}

const MAX_PROBLEMS = 100;
const ENTRIES_PER_STEP = 2000;

/** `loadDataset` in steps, each of which yields the share of the text that has been read. */
export function* loadDatasetInSteps(text: string, schema: Schema): Generator<number, LoadedDataset> {
  const found = { error: [] as DatasetProblem[], warning: [] as DatasetProblem[] };
  const report = (severity: DatasetProblem['severity'], problem: LdifProblem): void => {
    if (found[severity].length < MAX_PROBLEMS) found[severity].push({ ...problem, severity });
  };
  let isPartial = false;
  const records = readLdif(text, {
    problem: (problem) => report('error', problem),
    cutOff: (problem) => {
      isPartial = true;
      report('warning', problem);
    },
  });
  const builder = new EntryBuilder(schema, report);
  const entries: Entry[] = [];
  for (const record of records) {
    const entry = builder.build(record);
    if (entry && entries.push(entry) % ENTRIES_PER_STEP === 0) yield record.end / text.length;
  }
  const problems = [...found.error, ...found.warning].sort((a, b) => a.line - b.line);
  return { dataset: new Dataset(schema, entries, isPartial), problems };
}

/** Reads LDIF into entries as slapd would hold them after slapadd. Never throws. */
export function loadDataset(text: string, schema: Schema): LoadedDataset {
  return finish(loadDatasetInSteps(text, schema));
}
