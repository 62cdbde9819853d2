/** The command ran and the answer is no, such as errors found, access denied or a plan refused. */
export const EXIT_NO = 1;
export const EXIT_COULD_NOT_RUN = 2;

/** The command could not run, for a reason that the message gives in the user's terms. */
export class CliFailure extends Error {}

export const FILE_REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
};

/** An error's message, in plain words for the common file system errors. */
export function reasonOf(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return FILE_REASONS[code] ?? message;
}
