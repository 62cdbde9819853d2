// Makes a plan and its review: all that an administrator should know before it runs.
import { sourceFromText } from '@/lib/config/source';
import { markedAsMasked } from '@/lib/config/stand-ins';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import type { Config } from '@/lib/config/model/types';
import { sandboxRefusals } from '@/lib/plan/guards/sandbox-guard';
import { RUNS_FROM_FILE, runsFromFile } from '@/lib/plan/model/server-config';
import { needsConfirmation, planConfig, resultOf } from '@/lib/plan/plan';
import { planLdif } from '@/lib/plan/render/ldif';
import { maskPlan } from '@/lib/plan/render/mask';
import { describeHeldSteps, firstHeldStep } from '@/lib/plan/steps/held-steps';
import type { Plan, ServerConfig } from '@/lib/plan/types';
import { withAffectedEntries } from '@/lib/slapd/apply/affected-entries';
import { readServerConfig, readSession } from '@/lib/slapd/apply/read';
import { rehearse } from '@/lib/slapd/apply/rehearse';
import { fileAt, type Snapshot } from '@/lib/workspace/snapshot';
import type { Caller } from '../../auth/caller';
import { ServiceError } from '../../errors';
import type { ChangeInput, SimulationData, ChangeAssessment } from '../../jobs/assess-change';
import { readDataset } from '../../workspaces/datasets';
import { trafficJson } from '../../workspaces/traffic';
import { readWorkspace } from '../../workspaces/workspaces';
import { readInstance, type ConnectedSlapd } from '../connected-slapd';
import { ensureConnected } from '../run/liveness';
import { withServerLock } from '../run/lock';
import { tryUnseal } from '../sealed';
import { detectDrift } from '../server-config/drift';
import { serverAsSnapshot, readHead, configAsSnapshot } from '../server-config/server-revisions';
import { errorsAndWarningsOf, diagnosticsAddedBy } from './diagnostics';
import { driftLeftIn, driftWarnings } from './drift-notes';
import { requireSameState, reviewFingerprint } from './fingerprint';
import type { Intent } from './intents';
import type { Review } from './review-schema';

const SMALL_DATASET_BYTES = 50_000;

export const EMPTY_ASSESSMENT: ChangeAssessment = {
  expectations: { met: 0, unmet: [] },
  brokenClients: [],
  warnings: [],
};

export interface ReviewedPlan {
  readonly intent: Intent;
  readonly before: ServerConfig;
  readonly plan: Plan;
  readonly review: Review;
}

/** A workspace's dataset and traffic, and the expectations of these files or else of its newest revision. */
export async function readSimulationData(
  caller: Caller,
  workspaceId: string,
  files?: Snapshot,
): Promise<SimulationData> {
  const { db } = caller.context;
  const { dataset } = await readWorkspace(db, workspaceId);
  const stream = dataset && (await readDataset(caller, workspaceId));
  return {
    seed: dataset?.seed,
    dataset: stream && new Uint8Array(await new Response(stream).arrayBuffer()),
    traffic: await trafficJson(caller, workspaceId),
    expectations: fileAt(files ?? (await readHead(db, workspaceId)), EXPECTATIONS_FILE)?.text,
  };
}

export function assessInWorker({ context }: Caller, input: ChangeInput): Promise<ChangeAssessment> {
  return context.runJob('assessChange', input, {
    isSmall: (input.dataset?.length ?? 0) < SMALL_DATASET_BYTES,
  });
}

/** A sandbox accepts only the settings on its allow-list, and never restarts, so that warning does not apply. */
function withSandboxRules(slapd: ConnectedSlapd, now: ServerConfig, plan: Plan): Plan {
  if (!slapd.server?.sandbox) return plan;
  return {
    ...plan,
    refusals: [...plan.refusals, ...sandboxRefusals(now, plan)],
    warnings: plan.warnings.filter((warning) => warning !== RUNS_FROM_FILE),
  };
}

type PrepareOptions = SimulationData & Pick<ChangeInput, 'skipsImpact'>;

async function assessPlan(
  slapd: ConnectedSlapd,
  intent: Intent,
  now: ServerConfig,
  plan: Plan,
  given: PrepareOptions,
): Promise<ChangeAssessment> {
  const instance = await readInstance(slapd);
  const workspaceId = intent.workspaceId ?? instance.workspaceId;
  const files = intent.workspaceId && typeof intent.goal === 'object' ? intent.goal.snapshot : undefined;
  const own: SimulationData =
    workspaceId === null ? {} : await readSimulationData(slapd.caller, workspaceId, files);
  const { dataset, seed } = given.dataset ? given : own;
  const { expectations = own.expectations, traffic = own.traffic, skipsImpact } = given;
  if (given.traffic && !dataset)
    throw new ServiceError(
      'invalid',
      "A log is replayed on the directory's entries, and the server's workspace has no dataset. Give --data too.",
    );
  const before =
    dataset && (traffic || !skipsImpact)
      ? (await serverAsSnapshot(slapd, instance, now, { workspaceId })).snapshot
      : undefined;
  if (!before && !traffic && expectations === undefined) return EMPTY_ASSESSMENT;
  const after = configAsSnapshot(resultOf(now, plan), files ?? before);
  return assessInWorker(slapd.caller, { before, after, dataset, seed, expectations, traffic, skipsImpact });
}

export async function planAndReview(
  slapd: ConnectedSlapd,
  intent: Intent,
  options: PrepareOptions = {},
): Promise<ReviewedPlan> {
  const { context } = slapd.caller;
  const [now, session, drift] = await withServerLock(slapd, async () => {
    await ensureConnected(slapd);
    const config = await readServerConfig(slapd.bound.connection);
    return [config, await readSession(slapd.bound), await detectDrift(slapd, config)] as const;
  });
  const { goal } = intent;
  let config: Config | undefined;
  const basePlan = withSandboxRules(
    slapd,
    now,
    typeof goal === 'object'
      ? planConfig(now, (config = goal.load(now.release)), session)
      : goal(now, session),
  );
  const plan = options.skipsImpact
    ? basePlan
    : await withAffectedEntries(slapd.bound.connection, now, basePlan);
  if (intent.fingerprint !== undefined) requireSameState(slapd.name, intent.fingerprint, plan.fingerprint);
  const canRun = plan.steps.length > 0 && plan.refusals.length === 0;
  const [assessment, rehearsal] = canRun
    ? await Promise.all([assessPlan(slapd, intent, now, plan, options), rehearse(now, plan)])
    : [EMPTY_ASSESSMENT];
  const masked = maskPlan(plan);
  const known =
    canRun && drift.length > 0 ? tryUnseal(context, (await readInstance(slapd)).known) : undefined;
  const adoptedDrift = known ? driftLeftIn(resultOf(now, plan), known, drift) : [];
  const from = firstHeldStep(plan.steps);
  const planned = [plan.steps.map(({ write }) => write), toOverride(assessment)];
  const review: Review = {
    ...masked,
    ...assessment,
    ...{
      rehearsal,
      drift,
      adoptedDrift,
      message: intent.message,
      ldif: markedAsMasked(sourceFromText('plan.ldif', planLdif(masked))).text,
    },
    fingerprint: reviewFingerprint(context, plan.fingerprint, planned),
    warnings: [
      ...(known ? driftWarnings(drift, adoptedDrift) : []),
      ...plan.warnings,
      ...assessment.warnings,
    ],
    held: from === undefined ? undefined : { from, note: describeHeldSteps(from, plan.steps.length) },
    steps: masked.steps.map(({ summary, details, flags }) => ({ summary, details, flags })),
    diagnostics: config
      ? errorsAndWarningsOf(config)
      : canRun && !options.skipsImpact
        ? diagnosticsAddedBy(now, resultOf(now, plan))
        : [],
    runsFromFile: runsFromFile(now),
    needsConfirmation: needsConfirmation(plan),
  };
  return { intent, before: now, plan, review };
}

/** The names of the expectations and clients that a change breaks. It then needs a reason. */
export function toOverride({ expectations, brokenClients }: ChangeAssessment): string[] {
  return [...expectations.unmet, ...brokenClients].map(({ name }) => name);
}

/** What the audit log records of a reason. */
export function overrideDetail(id: number, reason: string, review: Review): string {
  return `deployment ${id}: ${reason} (${toOverride(review).join('; ')})`;
}

/** Throws unless the change may go ahead. */
export function requireApplicable(
  { refusals, rehearsal, expectations, brokenClients, steps }: Review,
  override: string | undefined,
): void {
  const refuse = (why: string): never => {
    throw new ServiceError('conflict', `Nothing was written. ${why}`);
  };
  const [refusal] = refusals;
  const [unmet] = expectations.unmet;
  const [broken] = brokenClients;
  if (refusal) refuse(refusal.message);
  if (rehearsal?.state === 'failed') refuse(rehearsal.message);
  if (steps.length === 0) refuse('There is nothing to change.');
  if (unmet && override === undefined)
    refuse(`The expectation “${unmet.name}” is not met. To go ahead, give a reason to override it.`);
  if (broken && override === undefined)
    refuse(
      `It breaks a logged client, ${broken.name}: ${broken.message} To go ahead, give a reason to override that.`,
    );
}
