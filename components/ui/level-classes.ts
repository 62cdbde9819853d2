const WRITE = 'bg-level-write/12 text-level-write';

/** The one colour scale for access levels. Colour never stands without a label. */
export const LEVEL_CLASSES = {
  none: 'bg-level-none/10 text-level-none',
  disclose: 'bg-level-disclose/12 text-level-disclose',
  auth: 'bg-level-auth/12 text-level-auth',
  compare: 'bg-level-compare/12 text-level-compare',
  search: 'bg-level-search/12 text-level-search',
  read: 'bg-level-read/12 text-level-read',
  add: WRITE,
  delete: WRITE,
  write: WRITE,
  manage: 'bg-level-manage/12 text-level-manage',
};
