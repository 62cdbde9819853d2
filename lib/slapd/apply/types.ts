import type { ServerConfig, Step } from '@/lib/plan/types';
import type { Connection } from '../connection/connection';
import type { Bind } from '../connection/types';

/** An open connection, with the bind that made it, so that a fresh one can be tried. */
export interface BoundServer {
  readonly connection: Connection;
  readonly bind: Bind;
  /** Opens a fresh connection in place of `Connection.open`. With `again`, even if the password was refused. */
  readonly open?: (again: boolean) => Promise<Connection>;
}

export interface JournalEvent {
  /** The step's position in the plan. */
  readonly index: number;
  readonly step: Step;
  readonly direction: 'apply' | 'undo';
}

/**
 * Hooks that record a run. Each is awaited. If one throws, the run stops and is undone; during the undo, errors
 * are ignored.
 */
export interface Journal {
  /** Cancels the run: it stops waiting for slapd, and undoes what it can. */
  readonly signal?: AbortSignal;
  /** The number of steps to name in messages, if the plan is the first part of a longer one. */
  readonly stepCount?: number;
  /** Called before the first write, with cn=config as it is, once that is known to match the plan's fingerprint. */
  begin?(before: ServerConfig): Promise<void>;
  beforeWrite?(event: JournalEvent): Promise<void>;
  /** `error` is the server's refusal, without secrets. */
  afterWrite?(event: JournalEvent, error: string | undefined): Promise<void>;
  /** Reports a delay, such as waiting for a reindex. */
  progress?(message: string): void;
}

export type StepState = 'applied' | 'failed' | 'undone' | 'not-run' | 'unknown';

export interface Outcome {
  /**
   * - `applied`: every step is stored and was read back, and fresh connections meet no new fault.
   * - `refused`: nothing was written, since the plan has refusals or cn=config has changed.
   * - `undone`: something failed, and cn=config is as before, but for `leftovers`.
   * - `partial`: something failed, and so did the undo. `steps` says what is in place.
   * - `unknown`: the server cannot be reached or read any more, or is too busy for the undo.
   */
  readonly state: 'applied' | 'refused' | 'undone' | 'partial' | 'unknown';
  /** What happened and what state the server is in, without secrets. */
  readonly message: string;
  /** The part of the message that says how slapd's behaviour differs from what cn=config holds. */
  readonly caveat?: string;
  readonly steps: readonly StepState[];
  readonly leftovers: readonly string[];
  /** cn=config as it was last read. */
  readonly after?: ServerConfig;
}

export interface Rehearsal {
  /** `failed` is a reason to refuse. `skipped`: no slapd can run here, or none of the steps can be tried safely. */
  readonly state: 'passed' | 'failed' | 'skipped';
  readonly message: string;
}
