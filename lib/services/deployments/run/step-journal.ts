// Writes down each step of a deployment as it is sent and answered.
import type { Journal, JournalEvent } from '@/lib/slapd/apply/types';
import type { Instance, StepState } from '@/lib/store/generated/client';
import type { Transaction } from '@/lib/store/store';
import { readStamps, type Site } from '../site';

const MOST_MARKS = 200;

export interface Following {
  /** Its reason is an error whose message says who stopped the run. */
  readonly signal: AbortSignal;
  readonly onProgress?: (message: string) => void;
}

export class StepJournal implements Journal {
  /** Known once the values from before are stored. */
  id?: number;
  readonly signal: AbortSignal;
  /** How many steps slapd has taken since the position at which the run began. */
  stepsDone = 0;
  /** Which step failed, and why. */
  failure?: string;
  private first = 0;
  private earlierCsns?: readonly string[];

  constructor(
    protected readonly site: Site,
    readonly stepCount: number,
    private readonly following: Following,
  ) {
    this.signal = following.signal;
  }

  /** For a run that begins after steps which are in place already. */
  async skipTo(first: number): Promise<void> {
    Object.assign(this, { first, stepsDone: 0, failure: undefined });
    await this.site.caller.context.db.deploymentStep.updateMany({
      where: { deploymentId: this.id ?? 0, position: { lt: first } },
      data: { state: 'done' },
    });
  }

  async beforeWrite({ index, step, direction }: JournalEvent): Promise<void> {
    const position = this.first + index;
    await this.mark(this.site.caller.context.db, position, 'sent');
    this.following.onProgress?.(
      `${direction === 'undo' ? 'Undoing step' : 'Step'} ${position + 1} of ${this.stepCount}: ${step.summary}`,
    );
  }

  async afterWrite({ index, direction }: JournalEvent, error: string | undefined): Promise<void> {
    const position = this.first + index;
    const [success, failure] =
      direction === 'apply' ? (['done', 'failed'] as const) : (['undone', 'done'] as const);
    if (error !== undefined) this.failure ??= `Step ${position + 1} failed: ${error}`;
    else if (direction === 'apply') this.stepsDone++;
    await this.mark(this.site.caller.context.db, position, error === undefined ? success : failure);
  }

  progress(outcome: string): void {
    this.following.onProgress?.(outcome);
    const { db, log } = this.site.caller.context;
    db.deployment
      .updateMany({ where: { id: this.id ?? 0, state: 'applying' }, data: { outcome } })
      .catch((err: unknown) => log.warn({ err }, 'Progress was not stored'));
  }

  /** Before the first write, so that `marksOf` can tell which entryCSNs are ours. */
  async noteStamps(): Promise<void> {
    this.earlierCsns ??= (await readStamps(this.site.bound)).csns;
  }

  /** The instance's marks, with those that this run has left. */
  async marksOf({ marks }: Instance): Promise<string> {
    const { earlierCsns } = this;
    const stamps = earlierCsns && (await readStamps(this.site.bound).catch(() => undefined));
    const added = stamps?.csns.filter((csn) => !earlierCsns?.includes(csn)) ?? [];
    return JSON.stringify([...(JSON.parse(marks) as string[]), ...added].slice(-MOST_MARKS));
  }

  protected async mark(tx: Transaction, position: number, state: StepState): Promise<void> {
    await tx.deploymentStep.updateMany({ where: { deploymentId: this.id ?? 0, position }, data: { state } });
  }
}
