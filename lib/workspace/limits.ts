import { MB } from '@/lib/config/limits';

export { MAX_CONFIG_BYTES, tooLarge } from '@/lib/config/limits';

export const MAX_CONFIG_FILES = 2000;
/** A dataset is read as one string, and V8 holds none over 536 MB. */
export const MAX_DATASET_BYTES = 500 * MB;
/** An exported workspace, packed or not. */
export const MAX_ARCHIVE_BYTES = 1000 * MB;
const MAX_PATH_LENGTH = 500;

/** Why a workspace cannot hold a file with this path, if it cannot. A download must unpack inside its own folder. */
export function pathProblem(path: string): string | undefined {
  if (path.length > MAX_PATH_LENGTH) return `A file's path has at most ${MAX_PATH_LENGTH} characters.`;
  if (/[\p{Cc}\p{Cs}\\]/u.test(path)) return "A file's path cannot hold a backslash or a control character.";
  if (path.split('/').some((segment) => ['', '.', '..'].includes(segment))) {
    return `"${path}" is not a path inside the workspace. Write it like schema/local.schema.`;
  }
  return undefined;
}
