import type { Level } from '@/lib/config/grammars/access/privileges';
import type { Answer } from '@/lib/simulator/answers';
import type { Question } from '@/lib/simulator/questions';
import type { Replay } from '../replay/types';
import type { OpenedWay } from '../review/ways/types';
import type { QuotedLine } from './markup';

export type { QuotedLine };

export type SideName = 'before' | 'after';

export interface DirectiveChange {
  readonly kind: 'added' | 'removed' | 'changed' | 'moved';
  /** Such as `global` or `database "dc=example,dc=com", overlay syncprov`. */
  readonly section: string;
  readonly name: string;
  readonly before?: QuotedLine;
  readonly after?: QuotedLine;
}

export interface ImpactFinding {
  readonly kind: 'access' | 'bind' | 'limits' | 'mapping' | 'operation' | 'proxy';
  readonly direction: 'gain' | 'loss' | 'change' | 'undetermined';
  readonly risk: 'high' | 'medium' | 'low';
  readonly sentence: string;
  /** DNs, where the empty one is anonymous, with those that can bind first; for a mapping, login names. */
  readonly identities: readonly string[];
  /** Those of the identities that can bind and are not people. */
  readonly serviceAccounts?: readonly string[];
  /** How many at the end of the identities are groups, units and other entries without a password. */
  readonly otherEntryCount?: number;
  readonly entries: readonly string[];
  readonly attributes: readonly string[];
  /** The levels that are gained or lost. It is empty if they are undetermined. */
  readonly levels: readonly Level[];
  /** The lines that decide, on each side. */
  readonly lines: readonly (QuotedLine & { readonly side: SideName })[];
  readonly example: { readonly question: Question } & Readonly<Record<SideName, Answer>>;
}

/** What a change of configuration does. It is JSON, so it can leave a worker. */
export interface Impact {
  /** The whole impact in one sentence. */
  readonly summary: string;
  /** Set where slapd would refuse a side. There are then no findings. */
  readonly refused?: { readonly side: SideName; readonly reason: string };
  /** By meaning: comments, layout and other spellings do not count. */
  readonly directives: readonly DirectiveChange[];
  /** The riskiest first. */
  readonly findings: readonly ImpactFinding[];
  /** The ways to more rights that it opens, the gravest first. They are listed here, and not among the findings. */
  readonly ways?: readonly OpenedWay[];
  /** What was not compared, and why. */
  readonly notes: readonly string[];
  /** What it does to the logged requests, where there is traffic. */
  readonly replay?: Replay;
}
