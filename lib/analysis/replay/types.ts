import type { Question } from '@/lib/simulator/questions';
import type { RequestKind } from '@/lib/traffic/digest-schema';
import type { QuotedLine } from '../impact/markup';

/** Below this share of reproduced results, the old side or the dataset is probably not what the server had. */
const GOOD_FIT = 0.9;

export function fitsBadly({ compared, reproduced }: Replay['fit']): boolean {
  return reproduced < compared * GOOD_FIT;
}

/** What a client sees of an answer, short of the values. */
export interface Outcome {
  readonly result: number;
  /** For a search, over all its pages. */
  readonly entries?: number;
}

export type ReplayEffect =
  | 'cannot-log-in'
  | 'refused'
  | 'finds-nothing'
  | 'fewer-entries'
  | 'fewer-values'
  | 'other-result'
  | 'undetermined'
  | 'more';

/** The requests of one kind, by one client, that a change affects in one way. */
export interface ReplayFinding {
  readonly effect: ReplayEffect;
  /** Such as "41,230 searches for `(mail=…)` would find nothing. Line 52 decides." */
  readonly sentence: string;
  readonly kind: RequestKind;
  readonly requests: number;
  /** The count is scaled up from the values that the traffic keeps. */
  readonly isEstimate: boolean;
  /** The line that decides, after the change. */
  readonly line?: QuotedLine;
  /** One of the requests. It has no question if the log lacks too much of it. */
  readonly example: { readonly question?: Question; readonly before?: Outcome; readonly after?: Outcome };
}

export interface ReplayedClient {
  readonly id: string;
  readonly name: string;
  readonly dn: string;
  /** Something that it got before would be refused, lost or answered otherwise. */
  readonly isBroken: boolean;
  /** The worst first. */
  readonly findings: readonly ReplayFinding[];
}

/** What a change does to the logged requests. It is JSON, so it can leave a worker. */
export interface Replay {
  /** The whole replay in one sentence. */
  readonly summary: string;
  /** Those with a finding, the worst first. */
  readonly clients: readonly ReplayedClient[];
  /** How many logged results were compared with the old side's answers, and how many it reproduces. */
  readonly fit: { readonly compared: number; readonly reproduced: number };
  /** The fit in words, then what was assumed or left out. */
  readonly notes: readonly string[];
}

/** How many requests each clause took part in deciding. A clause with `break` or `continue` counts too. */
export interface ClauseUsage {
  /** Every clause of every rule. `start` and `end` are its offsets in the file. */
  readonly clauses: readonly {
    readonly file: string;
    readonly line: number;
    readonly start: number;
    readonly end: number;
    readonly requests: number;
  }[];
  readonly isEstimate: boolean;
  /** Requests that could not be run, and so count for no clause. */
  readonly undetermined: number;
}
