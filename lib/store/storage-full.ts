/** Prisma passes SQLite's words on as text. A quota or a file size limit shows as an I/O error. */
export function isStorageFull(error: unknown): boolean {
  return (
    error instanceof Error && /SQLITE_(FULL|IOERR)|disk is full|disk I\/O error|ENOSPC/.test(error.message)
  );
}
