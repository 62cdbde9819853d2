import * as z from 'zod';
import { MAX_CONFIG_LINES, countLines, tooManyLines } from '@/lib/config/limits';
import { DEFAULT_RELEASE, RELEASES } from '@/lib/config/release';
import { sourceToBytes, type SourceFile } from '@/lib/config/source';
import { MAX_CONFIG_BYTES, MAX_CONFIG_FILES, tooLarge } from '@/lib/workspace/limits';
import { maskedTextProblem } from '@/lib/workspace/masked-text';
import { fileProblem } from '@/lib/workspace/read-file';
import { fileAt, type Snapshot } from '@/lib/workspace/snapshot';
import { encodingSchema } from '../answers/config';
import { ServiceError } from '../errors';

export const snapshotInput = z.object({
  mainPath: z.string(),
  release: z.enum(RELEASES).default(DEFAULT_RELEASE),
  files: z
    .array(
      z.object({
        path: z.string(),
        text: z.string(),
        encoding: encodingSchema.default('utf-8'),
      }),
    )
    .max(MAX_CONFIG_FILES, `A workspace has at most ${MAX_CONFIG_FILES} files.`),
});

export interface FileBytes {
  readonly path: string;
  readonly bytes: Uint8Array<ArrayBuffer>;
}

function toBytes(file: SourceFile): FileBytes {
  const bytes = new Uint8Array(sourceToBytes(file));
  const problem = fileProblem(file.path, bytes);
  if (problem) throw new ServiceError(bytes.length > MAX_CONFIG_BYTES ? 'too-large' : 'invalid', problem);
  return { path: file.path, bytes };
}

/** For text that a user sends. `stored` is the revision that it would replace. */
export function refuseMaskedText(snapshot: Snapshot, stored?: Snapshot): void {
  const problem = maskedTextProblem(snapshot.files, stored?.files);
  if (problem) throw new ServiceError('invalid', problem);
}

/** Checks that a workspace can hold these files, and encodes them. The configuration may have errors. */
export function validateAndEncodeFiles(snapshot: Snapshot): FileBytes[] {
  if (!fileAt(snapshot, snapshot.mainPath)) {
    throw new ServiceError('invalid', `The main file, ${snapshot.mainPath}, is not among the files.`);
  }
  if (snapshot.files.reduce((lines, { text }) => lines + countLines(text), 0) > MAX_CONFIG_LINES)
    throw new ServiceError('too-large', tooManyLines('The configuration'));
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
