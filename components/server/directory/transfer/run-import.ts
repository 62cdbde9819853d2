import { sourceFromText, type SourceFile } from '@/lib/config/source';
import { decodeText } from '@/lib/ldap/decode';
import { splitRecord, toChange, type Change } from '@/lib/ldap/ldif/change';
import { parseLdif, type LdifRecord } from '@/lib/ldap/ldif/read';
import { formatChange } from '@/lib/ldap/ldif/write';
import { valueOrThrow } from '@/lib/ldap/parsed';
import type { AppliedChange } from '@/lib/services/entries/changes';
import type { LiveDirectory } from '../live-directory';

const BATCH = 25;

export interface ImportFile {
  readonly source: SourceFile;
  readonly records: readonly { readonly change: Change; readonly record: LdifRecord }[];
}

/** Throws at the first malformed record, so that no part of a damaged file is written. */
export async function readImportFile(file: File): Promise<ImportFile> {
  const { text } = valueOrThrow(decodeText(new Uint8Array(await file.arrayBuffer())));
  const {
    records,
    problems: [problem],
  } = parseLdif(text);
  if (problem) throw new Error(`Line ${problem.line}: ${problem.message}`);
  if (records.length === 0) throw new Error('The file holds no LDIF record.');
  const changes = records.map((record) => {
    if (splitRecord(record).header.length > 1)
      throw new Error(`Line ${record.dnLine.line}: records with controls are not supported.`);
    return { change: valueOrThrow(toChange(record)), record };
  });
  return { source: sourceFromText(file.name, text), records: changes };
}

/** Sends the changes in order, and yields the outcomes of each batch. */
export async function* runImport(
  directory: LiveDirectory,
  changes: readonly Change[],
  options: { dryRun: boolean; continueOnError: boolean },
): AsyncGenerator<readonly AppliedChange[]> {
  for (let at = 0; at < changes.length; at += BATCH) {
    const batch = changes.slice(at, at + BATCH).map((change) => ({ ldif: formatChange(change) }));
    const outcomes = await directory.apply(batch, options).catch((error: Error) => {
      if (options.dryRun) throw error;
      throw new Error(
        `${error.message} Check records ${at + 1} to ${at + batch.length}: some may be written.`,
      );
    });
    yield outcomes;
    if (!options.continueOnError && outcomes.some(({ status }) => status !== 'done')) return;
  }
}
