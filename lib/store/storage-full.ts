/** Prisma passes SQLite's error on only as text. A quota or a file size limit shows as an I/O error. */
export function isStorageFull(error: unknown): boolean {
  return (
    error instanceof Error &&
    /SQLITE_(FULL|IOERR)|disk is full|disk I\/O error|ENOSPC|EFBIG|EDQUOT|system error -122/.test(
      error.message,
    )
  );
}
