import { finish } from '@/lib/base/steps';
import { normalizeDn } from '../dn/normal-dn';
import type { Entry } from '../entry';
import { EntryBuilder } from '../ldif/entry-builder';
import { readLdif, type LdifProblem } from '../ldif/read';
import { valueOrThrow } from '../parsed';
import type { Schema } from '../schema/schema';
import { Dataset, type DatasetSource, type Exporter } from './dataset';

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

/** Tells whoever loads a snapshot how it was made. The first line is ldapsearch's own for that control. */
export function snapshotHead(boundDn: string): string {
  return `# with manageDSAit control\n# bound as <${encodeURI(boundDn)}>\n\n`;
}

function exporterOf(text: string, schema: Schema): Exporter {
  const [, encoded] = /^# bound as <(\S*)>\s*$/m.exec(text.slice(0, HEAD_LENGTH)) ?? [];
  try {
    return encoded === undefined ? {} : { dn: valueOrThrow(normalizeDn(decodeURI(encoded), schema)) };
  } catch {
    return {};
  }
}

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
  const source = sourceOf(text, builder);
  const exporter = source.startsWith('search') ? exporterOf(text, schema) : undefined;
  return { dataset: new Dataset(schema, entries, isPartial, source, exporter), problems };
}

/** Reads LDIF into entries as slapd would hold them after slapadd. Never throws. */
export function loadDataset(text: string, schema: Schema): LoadedDataset {
  return finish(loadDatasetInSteps(text, schema));
}
