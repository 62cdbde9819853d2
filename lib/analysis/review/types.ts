// A review of the whole directory's access. It is JSON, so it can leave a worker and be compared with a later one.
import type { GrantTable } from './grants/types';
import type { OwnIdWarning, Way } from './ways/types';

/** What every export states about itself. */
export interface Provenance {
  readonly question: string;
  /** Such as `revision 4`, `unsaved draft of revision 4`, or a file's name with its checksum. */
  readonly revision: string;
  /** Its name and size. */
  readonly dataset: string;
  /** In ISO 8601. */
  readonly date: string;
}

export interface Review extends GrantTable {
  readonly version: 1;
  readonly about: Provenance;
  /** The whole review in a sentence or two. */
  readonly summary: string;
  /** The gravest first. */
  readonly paths: readonly Way[];
  /** Why there may be more ways than were found. */
  readonly undeterminedPaths: readonly string[];
  readonly warnings: readonly OwnIdWarning[];
}
