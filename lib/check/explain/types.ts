import type { Question } from '@/lib/simulator/questions';
import type { Place, TraceStep } from '@/lib/simulator/trace';

/** A line of the configuration that bears on a message. */
export interface ConfigLine extends Place {
  /** With its secrets masked. */
  readonly text: string;
  /** What `check` finds there, or why the line is shown. */
  readonly remark?: string;
}

/** What the simulator makes of a request that was refused. */
export interface SimulatedPath {
  /** It holds no secret, so it may go into a URL. */
  readonly question: Question<'access' | 'bind' | 'search' | 'change'>;
  /** Whether the simulator refuses it as slapd did. */
  readonly outcome: 'reproduced' | 'not-reproduced' | 'undetermined';
  readonly summary: string;
  readonly trace: readonly TraceStep[];
}

export interface Explanation {
  /** The kind of message. It never changes, since scripts may read it. */
  readonly id: string;
  /** A notice is of something that did not stop slapd or the request. */
  readonly severity: 'error' | 'notice';
  /** The words that were recognised. The rest of their lines is never repeated, since it may hold a secret. */
  readonly message: string;
  /** Where it stands in the text, with the lines that belong to it or follow from it. */
  readonly lines: readonly number[];
  readonly result?: number;
  readonly dn?: string;
  readonly cause: string;
  /** The causes between which the message does not decide. */
  readonly possible: readonly string[];
  readonly advice: string;
  readonly places: readonly ConfigLine[];
  readonly path?: SimulatedPath;
  /** What was assumed, or is missing for a better answer. */
  readonly notes: readonly string[];
}

export interface Explained {
  /** The answer in one sentence. */
  readonly summary: string;
  /** Errors first, each in the order of the text. */
  readonly explanations: readonly Explanation[];
  /** The lines that are neither explained nor part of the normal output of slapd and its tools. */
  readonly unrecognised: readonly number[];
  readonly notes: readonly string[];
}
