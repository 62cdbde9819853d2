import { z } from 'zod';
import { DEFAULT_RELEASE, RELEASES } from '@/lib/config/release';
import { sourceFromBytes, sourceToBytes, type SourceFile } from '@/lib/config/source';
import { MAX_CONFIG_BYTES, MAX_CONFIG_FILES, pathProblem, tooLarge } from '@/lib/workspace/limits';
import { describeProblem } from '@/lib/workspace/read-file';
import { fileAt, type Snapshot } from '@/lib/workspace/snapshot';
import { ServiceError } from './errors';

export const snapshotInput = z.object({
  mainPath: z.string(),
  release: z.enum(RELEASES).default(DEFAULT_RELEASE),
  files: z
    .array(
      z.object({
        path: z.string(),
        text: z.string(),
        encoding: z.enum(['utf-8', 'utf-8-bom', 'utf-16le', 'utf-16be', 'windows-1252']).default('utf-8'),
      }),
    )
    .max(MAX_CONFIG_FILES, `A workspace has at most ${MAX_CONFIG_FILES} files.`),
});

export interface FileBytes {
  readonly path: string;
  readonly bytes: Uint8Array<ArrayBuffer>;
}

/** Refuses text that would not read back as it was written, such as Greek in a Latin-1 file. */
function toBytes(file: SourceFile): FileBytes {
  const problem = pathProblem(file.path);
  if (problem) throw new ServiceError('invalid', problem);
  const bytes = new Uint8Array(sourceToBytes(file));
  const readBack = sourceFromBytes(file.path, bytes);
  if (!readBack.ok) throw new ServiceError('invalid', describeProblem(file.path, bytes, readBack.error));
  const lines = readBack.value.text.split('\n');
  const changed = file.text.split('\n').findIndex((line, index) => line !== lines[index]);
  if (changed === -1) return { path: file.path, bytes };
  throw new ServiceError(
    'invalid',
    `${file.path}, line ${changed + 1}: a character here cannot be stored as ${file.encoding}. Remove it, or change the file's encoding.`,
  );
}

/** Checks that a workspace can hold these files. A configuration with errors is welcome. */
export function bytesOfSnapshot(snapshot: Snapshot): FileBytes[] {
  if (!fileAt(snapshot, snapshot.mainPath)) {
    throw new ServiceError('invalid', `The main file, ${snapshot.mainPath}, is not among the files.`);
  }
  const seen = new Set<string>();
  let size = 0;
  return snapshot.files.map(toBytes).map((file) => {
    if (seen.has(file.path)) throw new ServiceError('invalid', `Two files have the path ${file.path}.`);
    seen.add(file.path);
    size += file.bytes.length;
    if (size <= MAX_CONFIG_BYTES) return file;
    throw new ServiceError('too-large', tooLarge(`With ${file.path}, the configuration`, MAX_CONFIG_BYTES));
  });
}
