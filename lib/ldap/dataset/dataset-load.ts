import { finish } from '@/lib/base/steps';
import type { Entry } from '../entry';
import { EntryBuilder } from '../ldif/entry-builder';
import { readLdif, type LdifProblem } from '../ldif/read';
import type { Schema } from '../schema/schema';
import { Dataset, type DatasetSource } from './dataset';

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

const HEAD_LENGTH = 4096;

/** The comment by which ldapsearch says that it sent the control. */
export const MANAGE_DSA_IT_COMMENT = '# with manageDSAit control';

function sourceOf(text: string, builder: EntryBuilder): DatasetSource {
  const head = text.slice(0, HEAD_LENGTH);
  if (/^# with manageDSAit (critical )?control/m.test(head)) return 'search with ManageDsaIT';
  if (/^# extended LDIF/m.test(head) || ['entryDN', 'hasSubordinates'].some((name) => builder.hasMet(name)))
    return 'search';
  return builder.hasMet('entryUUID') ? 'storage' : 'unknown';
}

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
  return { dataset: new Dataset(schema, entries, isPartial, sourceOf(text, builder)), problems };
}

/** Reads LDIF into entries as slapd would hold them after slapadd. Never throws. */
export function loadDataset(text: string, schema: Schema): LoadedDataset {
  return finish(loadDatasetInSteps(text, schema));
}
