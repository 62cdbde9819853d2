// Writes a deployment down as it runs.
import { resultOf } from '@/lib/plan/plan';
import type { ServerConfig } from '@/lib/plan/types';
import type { Journal, JournalEvent, Outcome } from '@/lib/slapd/deploy/types';
import type { DeploymentState, StepState } from '@/lib/store/generated/client';
import type { Transaction } from '@/lib/store/store';
import { writeTransaction } from '@/lib/store/transaction';
import { audit, type AuditAction } from '../audit';
import { inStep } from './drift';
import { withLeftovers } from './restore';
import type { Prepared } from './review';
import { seal } from './sealed';
import { readInstance, readStamps, type Site } from './site';
import {
  currentRevision,
  describeServer,
  readHead,
  recordIn,
  withExpectationsOf,
  type TextRecord,
} from './texts';

const MOST_MARKS = 200;
const STEP_STATES: Record<Outcome['steps'][number], StepState> = {
  applied: 'done',
  failed: 'failed',
  undone: 'undone',
  'not-run': 'waiting',
  unknown: 'sent',
};
const FAILURES: Partial<Record<Outcome['state'], DeploymentState>> = {
  partial: 'stuck',
  unknown: 'reverting',
};

export interface RunOptions {
  readonly message?: string;
  /** Why it goes ahead although an expectation is not met. */
  readonly override?: string;
  /** It reverts unless it is confirmed within this time. */
  readonly confirmSeconds?: number;
  /** Stops it before the next step, and takes back the earlier ones. */
  readonly signal?: AbortSignal;
  readonly onBegin?: (id: number) => void;
  readonly onProgress?: (message: string) => void;
}

export class StoredJournal implements Journal {
  /** Known once the values from before are stored. */
  id?: number;
  private earlierCsns: readonly string[] = [];

  constructor(
    private readonly site: Site,
    private readonly prepared: Prepared,
    private readonly options: RunOptions,
  ) {}

  async begin(before: ServerConfig): Promise<void> {
    const { caller, instanceId, bound } = this.site;
    const { intent, plan, review } = this.prepared;
    const instance = await readInstance(this.site);
    const workspaceId = intent.workspaceId ?? instance.workspaceId;
    const { unmet } = review.expectations;
    const override = unmet.length > 0 ? this.options.override : undefined;
    const steps = plan.steps.map((step, position) => ({
      ...{ position, state: 'waiting' as const, summary: step.summary },
      detail: seal(caller.context, step),
    }));
    const data = {
      ...{ instanceId, workspaceId, override, kind: intent.kind, state: 'applying' as const },
      message: this.message,
      author: caller.account.username,
      before: seal(caller.context, before),
      after: seal(caller.context, resultOf(before, plan)),
      revisionBefore: currentRevision(instance, workspaceId),
      steps: { createMany: { data: steps } },
    };
    this.earlierCsns = (await readStamps(bound)).csns;
    this.id = await writeTransaction(caller.context.db, async (tx) => {
      const { id } = await tx.deployment.create({ data, select: { id: true } });
      await this.audit(tx, `deployment.${intent.kind}`, `deployment ${id}`);
      const names = unmet.map(({ name }) => name).join('; ');
      if (override) await this.audit(tx, 'deployment.override', `deployment ${id}: ${override} (${names})`);
      return id;
    });
    this.options.onBegin?.(this.id);
  }

  async beforeWrite({ index, step, direction }: JournalEvent): Promise<void> {
    if (direction === 'apply' && this.options.signal?.aborted) throw new Error('It was told to stop.');
    await this.mark(this.site.caller.context.db, index, 'sent');
    const count = this.prepared.plan.steps.length;
    this.options.onProgress?.(
      `${direction === 'undo' ? 'Undoing step' : 'Step'} ${index + 1} of ${count}: ${step.summary}`,
    );
  }

  async afterWrite({ index, direction }: JournalEvent, error: string | undefined): Promise<void> {
    const [success, failure] =
      direction === 'apply' ? (['done', 'failed'] as const) : (['undone', 'done'] as const);
    await this.mark(this.site.caller.context.db, index, error === undefined ? success : failure);
  }

  progress(outcome: string): void {
    this.options.onProgress?.(outcome);
    const { db, log } = this.site.caller.context;
    db.deployment
      .updateMany({ where: { id: this.id ?? 0, state: 'applying' }, data: { outcome } })
      .catch((err: unknown) => log.warn({ err }, 'Progress was not stored'));
  }

  /** Stores how it ended, together with the revision that says what the server has now. */
  async end(id: number, outcome: Outcome): Promise<void> {
    const { site } = this;
    const { context } = site.caller;
    const { after } = outcome;
    const isApplied = outcome.state === 'applied';
    const seconds = isApplied ? this.options.confirmSeconds : undefined;
    const state = isApplied ? (seconds ? 'unconfirmed' : 'applied') : (FAILURES[outcome.state] ?? 'undone');
    const instance = await readInstance(site);
    const isChanged = isApplied || state === 'stuck';
    // Without its text it is still a finished deployment, which the next start must not take back.
    const text =
      after && isChanged
        ? await this.textOf(after, isApplied).catch(
            (err: unknown) => void context.log.error({ err }, 'No revision was recorded'),
          )
        : undefined;
    const marks = JSON.stringify(
      [...(JSON.parse(instance.marks) as string[]), ...(await this.newCsns())].slice(-MOST_MARKS),
    );
    await writeTransaction(context.db, async (tx) => {
      const into = this.prepared.intent.workspaceId ?? instance.workspaceId;
      const recorded = text && (await recordIn(tx, site, into, text));
      // What an undo could not remove is no drift.
      const isKnown = isChanged || (state === 'undone' && instance.known !== null && instance.drift === null);
      const revision = isChanged ? (recorded?.revision ?? null) : instance.knownRevision;
      const known = after && isKnown ? inStep(site, after, revision) : {};
      await tx.instance.update({
        where: { id: instance.id },
        data: { ...known, marks, workspaceId: recorded?.workspaceId },
      });
      await tx.deployment.update({
        where: { id },
        data: {
          state,
          outcome: withLeftovers(outcome.message, outcome.leftovers),
          after: after && isChanged ? seal(context, after) : undefined,
          workspaceId: recorded?.workspaceId,
          revisionAfter: recorded?.revision,
          confirmBy: seconds ? new Date(Date.now() + seconds * 1000) : undefined,
        },
        select: { id: true },
      });
      for (const [index, step] of outcome.steps.entries()) await this.mark(tx, index, STEP_STATES[step]);
      if (!isApplied) await this.audit(tx, 'deployment.fail', `deployment ${id}, ${state}`);
    });
  }

  private get message(): string {
    return this.options.message ?? this.prepared.intent.message;
  }

  private async textOf(after: ServerConfig, isApplied: boolean): Promise<TextRecord> {
    const { goal, kind, workspaceId, layout } = this.prepared.intent;
    const instance = await readInstance(this.site);
    const origin = kind === 'apply' ? 'applied' : 'restored';
    const message = isApplied ? this.message : `${this.message} (in part)`;
    if (!isApplied || typeof goal !== 'object' || !goal.snapshot)
      return {
        origin,
        message,
        ...(await describeServer(this.site, instance, after, { workspaceId, layout })),
      };
    if (workspaceId) return { origin, message, snapshot: goal.snapshot, follows: goal.follows };
    const head = instance.workspaceId
      ? await readHead(this.site.caller.context.db, instance.workspaceId)
      : undefined;
    const snapshot = withExpectationsOf(head, { ...goal.snapshot, release: after.release });
    return { origin, message, snapshot, follows: currentRevision(instance) };
  }

  private async newCsns(): Promise<string[]> {
    const stamps = await readStamps(this.site.bound).catch(() => undefined);
    return stamps?.csns.filter((csn) => !this.earlierCsns.includes(csn)) ?? [];
  }

  private async mark(tx: Transaction, position: number, state: StepState): Promise<void> {
    await tx.deploymentStep.updateMany({ where: { deploymentId: this.id ?? 0, position }, data: { state } });
  }

  private audit(tx: Transaction, action: AuditAction, detail: string): Promise<void> {
    const { caller, name } = this.site;
    return audit(tx, caller, { action, detail, target: name, workspaceId: this.prepared.intent.workspaceId });
  }
}
