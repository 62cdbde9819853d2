// Records each step of a deployment as it is sent and answered.
import type { Journal, JournalEvent } from '@/lib/slapd/apply/types';
import type { Instance, StepState } from '@/lib/store/generated/client';
import type { Transaction } from '@/lib/store/store';
import { readUuidAndCsns, type ConnectedSlapd } from '../connected-slapd';

const MAX_OWN_CSNS = 200;

export interface RunControl {
  /** Its reason is an error whose message says who stopped the run. */
  readonly signal: AbortSignal;
  readonly onProgress?: (message: string) => void;
}

export class StepJournal implements Journal {
  /** The deployment's id. It is set once the earlier values are stored. */
  id?: number;
  readonly signal: AbortSignal;
  /** How many steps slapd has accepted in this run. */
  stepsDone = 0;
  /** Which step failed, and why. */
  failure?: string;
  private first = 0;
  private earlierCsns?: readonly string[];

  constructor(
    protected readonly slapd: ConnectedSlapd,
    readonly stepCount: number,
    private readonly control: RunControl,
  ) {
    this.signal = control.signal;
  }

  /** Marks the steps before `first` as done, for a run that resumes. */
  async skipTo(first: number): Promise<void> {
    Object.assign(this, { first, stepsDone: 0, failure: undefined });
    await this.slapd.caller.context.db.deploymentStep.updateMany({
      where: { deploymentId: this.id ?? 0, position: { lt: first } },
      data: { state: 'done' },
    });
  }

  async beforeWrite({ index, step, direction }: JournalEvent): Promise<void> {
    const position = this.first + index;
    await this.setStepState(this.slapd.caller.context.db, position, 'sent');
    this.control.onProgress?.(
      `${direction === 'undo' ? 'Undoing step' : 'Step'} ${position + 1} of ${this.stepCount}: ${step.summary}`,
    );
  }

  async afterWrite({ index, direction }: JournalEvent, error: string | undefined): Promise<void> {
    const position = this.first + index;
    const [success, failure] =
      direction === 'apply' ? (['done', 'failed'] as const) : (['undone', 'done'] as const);
    if (error !== undefined) this.failure ??= `Step ${position + 1} failed: ${error}`;
    else if (direction === 'apply') this.stepsDone++;
    await this.setStepState(this.slapd.caller.context.db, position, error === undefined ? success : failure);
  }

  progress(outcome: string): void {
    this.control.onProgress?.(outcome);
    const { db, log } = this.slapd.caller.context;
    db.deployment
      .updateMany({ where: { id: this.id ?? 0, state: 'applying' }, data: { outcome } })
      .catch((err: unknown) => log.warn({ err }, 'Progress was not stored'));
  }

  /** Call this before the first write, so that `ownCsns` can tell which entryCSNs the run caused. */
  async rememberCsns(): Promise<void> {
    this.earlierCsns ??= (await readUuidAndCsns(this.slapd.bound)).csns;
  }

  /** The new value of the instance's `marks`: the entryCSNs of the console's own writes, as JSON. */
  async ownCsns({ marks }: Instance): Promise<string> {
    const { earlierCsns } = this;
    const current = earlierCsns && (await readUuidAndCsns(this.slapd.bound).catch(() => undefined));
    const added = current?.csns.filter((csn) => !earlierCsns?.includes(csn)) ?? [];
    return JSON.stringify([...(JSON.parse(marks) as string[]), ...added].slice(-MAX_OWN_CSNS));
  }

  protected async setStepState(tx: Transaction, position: number, state: StepState): Promise<void> {
    await tx.deploymentStep.updateMany({ where: { deploymentId: this.id ?? 0, position }, data: { state } });
  }
}
