/** The lines that a merge puts around two versions of a text. */
export const MERGE_MARKER = /^(?:<{7}|={7}|>{7})(?= |\r?$)/m;

export const UNRESOLVED_MERGE =
  'This marker is left from a merge. Keep the lines that you want, and delete all three markers.';
