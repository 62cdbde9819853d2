import type { Fix } from '@/lib/config/diagnostic';
import type { Place } from '@/lib/simulator/trace';

/** One attribute's index that would serve logged searches. */
export interface AdvisedIndex {
  readonly attribute: string;
  /** The suffix of the database that needs it. */
  readonly suffix: string;
  /** Such as `index mail eq`. */
  readonly line: string;
  /** slapd refuses a second line for an attribute, so this one takes the attribute out of the line here. */
  readonly replaces?: Place;
}

/** A kind of search that no index serves, over all clients. */
export interface UnindexedSearch {
  readonly base: string;
  readonly filter: string;
  readonly clients: readonly string[];
  readonly requests: number;
  /** Their logged durations together. Missing if the log has none. */
  readonly seconds?: number;
  /** How many ended with adminLimitExceeded, as `size.unchecked` causes. */
  readonly refused: number;
  /** Empty if no index can serve it. `reason` then says why. */
  readonly indexes: readonly AdvisedIndex[];
  readonly reason: string;
  readonly fix?: Fix;
}

export interface UnusedIndex extends Place {
  readonly attribute: string;
  /** Those that no logged filter needs, such as `sub`. */
  readonly kinds: readonly string[];
  /** What in slapd may search by it without logging that, such as "the overlay unique". */
  readonly neededBy?: string;
}

export interface IndexAdvice {
  /** The costliest first. */
  readonly searches: readonly UnindexedSearch[];
  /** All that the searches need, one for each attribute and database. */
  readonly indexes: readonly AdvisedIndex[];
  /** Adds them all. */
  readonly fix?: Fix;
  readonly unused: readonly UnusedIndex[];
  readonly notes: readonly string[];
}
