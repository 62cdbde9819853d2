// Records a deployment in the store as it runs, up to its confirmation.
import { resultOf } from '@/lib/plan/plan';
import { afterSteps, changesIndex, describeHeldSteps, firstHeldStep } from '@/lib/plan/steps/held-steps';
import type { Plan, ServerConfig } from '@/lib/plan/types';
import type { Outcome } from '@/lib/slapd/apply/types';
import type { DeploymentState, StepState } from '@/lib/store/generated/client';
import type { Transaction } from '@/lib/store/store';
import { audit, type AuditAction } from '../../audit/audit';
import { readInstance, type ConnectedSlapd } from '../connected-slapd';
import { describeDrift } from '../review/drift-notes';
import { overrideDetail, toOverride, type ReviewedPlan } from '../review/review';
import { seal } from '../sealed';
import { inSyncUpdate } from '../server-config/drift';
import {
  currentRevision,
  serverAsSnapshot,
  lastRecorded,
  readHead,
  recordInWorkspace,
  withExpectationsOf,
  type RevisionToRecord,
} from '../server-config/server-revisions';
import { abortReason } from './liveness';
import { withLeftovers } from './restore';
import { StepJournal, type RunControl } from './step-journal';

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

export interface RunOptions extends RunControl {
  readonly message?: string;
  /** Why it goes ahead although an expectation is not met. */
  readonly override?: string;
  /** It reverts unless it is confirmed within this time. */
  readonly confirmSeconds?: number;
  readonly onBegin?: (id: number) => void;
}

export class StoredJournal extends StepJournal {
  /** The position of the first step that waits for the confirmation. */
  readonly heldFrom: number | undefined;
  /** The plan without those steps. */
  readonly firstPlan: Plan;

  constructor(
    slapd: ConnectedSlapd,
    private readonly prepared: ReviewedPlan,
    private readonly options: RunOptions,
  ) {
    const { plan } = prepared;
    super(slapd, plan.steps.length, options);
    this.heldFrom = options.confirmSeconds ? firstHeldStep(plan.steps) : undefined;
    const steps = plan.steps.slice(0, this.heldFrom);
    // slapd's answers can be compared only if all held steps are index changes, which do not affect them.
    const isComparable = plan.steps.slice(steps.length).every(changesIndex);
    this.firstPlan = { ...plan, steps, earlierBehaviour: isComparable ? plan.earlierBehaviour : undefined };
  }

  async begin(before: ServerConfig): Promise<void> {
    const { caller, instanceId } = this.slapd;
    const { intent, plan, review } = this.prepared;
    const instance = await readInstance(this.slapd);
    const workspaceId = intent.workspaceId ?? instance.workspaceId;
    const override = toOverride(review).length > 0 ? this.options.override : undefined;
    const steps = plan.steps.map((step, position) => ({
      ...{ position, state: 'waiting' as const, summary: step.summary },
      detail: seal(caller.context, step),
    }));
    const data = {
      ...{ instanceId, workspaceId, override, kind: intent.kind, state: 'applying' as const },
      message: this.message,
      author: caller.account.username,
      before: seal(caller.context, before),
      after: seal(caller.context, resultOf(before, this.firstPlan)),
      heldFrom: this.heldFrom,
      revisionBefore: currentRevision(instance, workspaceId),
      steps: { createMany: { data: steps } },
    };
    await this.rememberCsns();
    this.id = await caller.context.db.$transaction(async (tx) => {
      const { id } = await tx.deployment.create({ data, select: { id: true } });
      await this.audit(tx, `deployment.${intent.kind}`, `deployment ${id}`);
      if (override) await this.audit(tx, 'deployment.override', overrideDetail(id, override, review));
      return id;
    });
    this.options.onBegin?.(this.id);
  }

  /** Stores the outcome, together with a revision that matches the server's new cn=config. */
  async end(id: number, outcome: Outcome): Promise<void> {
    const { slapd } = this;
    const { context } = slapd.caller;
    const { after } = outcome;
    const isApplied = outcome.state === 'applied';
    const seconds = isApplied ? this.options.confirmSeconds : undefined;
    const state = isApplied ? (seconds ? 'unconfirmed' : 'applied') : (FAILURES[outcome.state] ?? 'undone');
    const instance = await readInstance(slapd);
    const isChanged = isApplied || state === 'stuck';
    // The deployment must be recorded as finished even without a revision, or the next start would revert it.
    const text =
      after && isChanged
        ? await this.revisionToRecord(after, isApplied).catch(
            (err: unknown) => void context.log.error({ err }, 'No revision was recorded'),
          )
        : undefined;
    const marks = after && (await this.ownCsns(instance));
    const { adoptedDrift = [] } = this.prepared.review;
    await context.db.$transaction(async (tx) => {
      const into = this.prepared.intent.workspaceId ?? instance.workspaceId;
      const recorded = text && (await recordInWorkspace(tx, slapd, into, text));
      // What an undo could not remove is no drift.
      const isKnown = isChanged || (state === 'undone' && instance.known !== null && instance.drift === null);
      const revision = isChanged ? (recorded?.revision ?? null) : instance.knownRevision;
      const known = after && isKnown ? inSyncUpdate(slapd, after, revision) : {};
      await tx.instance.update({
        where: { id: instance.id },
        data: { ...known, marks, workspaceId: recorded?.workspaceId },
      });
      await tx.deployment.update({
        where: { id },
        data: {
          state,
          outcome: this.describe(outcome),
          caveat: withLeftovers(outcome.caveat ?? '', outcome.leftovers).trim() || undefined,
          cause: state === 'reverting' ? this.cause : undefined,
          after: after && isChanged ? seal(context, after) : undefined,
          workspaceId: recorded?.workspaceId,
          revisionAfter: recorded?.revision,
          confirmBy: seconds ? new Date(Date.now() + seconds * 1000) : undefined,
        },
        select: { id: true },
      });
      for (const [index, step] of outcome.steps.entries())
        await this.setStepState(tx, index, STEP_STATES[step]);
      if (after && isChanged && adoptedDrift.length > 0)
        await this.audit(tx, 'deployment.adopt', `deployment ${id}: ${describeDrift(adoptedDrift)}`);
      if (!isApplied) await this.audit(tx, 'deployment.fail', `deployment ${id}, ${state}`);
    });
  }

  private get message(): string {
    return this.options.message ?? this.prepared.intent.message;
  }

  private get cause(): string {
    return this.signal.aborted
      ? abortReason(this.signal)
      : 'It was interrupted, as the server could not be reached or read.';
  }

  private describe({ state, message, leftovers }: Outcome): string {
    const { heldFrom, signal } = this;
    const summary = withLeftovers(message, leftovers);
    if (state === 'applied') {
      if (heldFrom === undefined) return summary;
      const held = describeHeldSteps(heldFrom, this.prepared.plan.steps.length);
      return `${heldFrom === 0 ? 'Nothing is written yet.' : summary} ${held}`;
    }
    const opening = signal.aborted && !summary.includes(this.cause) ? `${this.cause} ` : '';
    return `${opening}${summary}${state === 'unknown' ? ' The change is taken back as soon as the server allows.' : ''}`;
  }

  /** The revision includes the held steps, so that a revert loses none of the author's text. */
  private async revisionToRecord(after: ServerConfig, isApplied: boolean): Promise<RevisionToRecord> {
    const { goal, kind, workspaceId, layout } = this.prepared.intent;
    const instance = await readInstance(this.slapd);
    const origin = kind === 'apply' ? 'applied' : 'restored';
    const message = isApplied ? this.message : `${this.message} (in part)`;
    const held = isApplied ? this.prepared.plan.steps.slice(this.firstPlan.steps.length) : [];
    if (!isApplied || typeof goal !== 'object' || !goal.snapshot)
      return {
        origin,
        message,
        ...(await serverAsSnapshot(this.slapd, instance, afterSteps(after, held), { workspaceId, layout })),
      };
    if (workspaceId) return { origin, message, snapshot: goal.snapshot, follows: goal.follows };
    const { db } = this.slapd.caller.context;
    const into = instance.workspaceId ?? undefined;
    const head = into === undefined ? undefined : await readHead(db, into);
    const snapshot = withExpectationsOf(head, { ...goal.snapshot, release: after.release });
    const follows = into === undefined ? undefined : await lastRecorded(db, instance, into);
    return { origin, message, snapshot, follows };
  }

  private audit(tx: Transaction, action: AuditAction, detail: string): Promise<void> {
    const { caller, name } = this.slapd;
    return audit(tx, caller, { action, detail, target: name, workspaceId: this.prepared.intent.workspaceId });
  }
}
