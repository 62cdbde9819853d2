import { once } from 'node:events';
import { resolve } from 'node:path';
import type { Config } from '@/lib/config/model/types';
import { DEFAULT_RELEASE } from '@/lib/config/release';
import { planChanges } from '@/lib/plan/changes/plan-changes';
import { hostCaller } from '@/lib/services/auth/caller';
import { createContext } from '@/lib/services/context';
import { identifySlapd, UNFINISHED, type ConnectedSlapd } from '@/lib/services/deployments/connected-slapd';
import { applyOptions } from '@/lib/services/deployments/deployments';
import { findDeployments, type DeploymentRecord } from '@/lib/services/deployments/records';
import { intentOf, type Intent } from '@/lib/services/deployments/review/intents';
import { requireApplicable, planAndReview } from '@/lib/services/deployments/review/review';
import { ensureConnected } from '@/lib/services/deployments/run/liveness';
import { withServerLock } from '@/lib/services/deployments/run/lock';
import { findUnfinished, recoverDeployments } from '@/lib/services/deployments/run/recover';
import { deploy, type Decision } from '@/lib/services/deployments/run/run';
import { adoptRecordedDrift } from '@/lib/services/deployments/server-config/drift';
import { ServiceError } from '@/lib/services/errors';
import type { SimulationData } from '@/lib/services/jobs/assess-change';
import { validate } from '@/lib/services/validate';
import { byWorkspacePath } from '@/lib/services/workspaces/host-files';
import { validateAndEncodeFiles } from '@/lib/services/workspaces/snapshot-input';
import { REPLAY_LIMITS } from '@/lib/traffic/limits';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { EXIT_NO } from '../failure';
import { readChangeFiles, requireTextOrChanges } from '../io/change-files';
import { askYesOrNo, hasTerminal } from '../io/prompt';
import { HostConfig } from '../io/read-config';
import { readText, requireDataForSeed } from '../io/read-dataset';
import { requireOneStandardInput, STANDARD_INPUT } from '../io/read-input';
import { readTraffic } from '../io/read-log';
import { withServer, type ServerOptions } from '../io/server-options';
import { onStopSignal } from '../io/stop-signals';
import { printReview } from '../output/review-text';
import { print, printable, printMessage } from '../output/terminal';

export interface ApplyOptions extends ServerOptions {
  readonly dataDir: string;
  readonly changes?: readonly string[];
  readonly yes?: boolean;
  readonly confirmSeconds?: number;
  readonly message?: string;
  readonly data?: string;
  readonly seed?: boolean;
  readonly expect?: string;
  readonly log?: readonly string[];
  readonly override?: string;
}

export interface RollbackOptions extends ApplyOptions {
  readonly before?: number;
  readonly keepLater?: boolean;
}

function refusal(message: string): ServiceError {
  return new ServiceError('conflict', message);
}

async function confirmOrRefuse(question: string, { yes }: ApplyOptions): Promise<void> {
  if (yes) return;
  if (!hasTerminal())
    throw refusal('Nothing was written, since there is no terminal to ask on. Give --yes to go ahead.');
  if (!(await askYesOrNo(question))) throw refusal('Nothing was written.');
}

/** From this call on, a stop signal first undoes what has been written, and only then ends the process. */
function undoOnStopSignal({ caller }: ConnectedSlapd): () => void {
  return onStopSignal((signal) =>
    caller.context.servers.stopping.abort(new Error(`It was stopped by ${signal}.`)),
  );
}

async function recoverUnfinished(slapd: ConnectedSlapd, options: ApplyOptions): Promise<void> {
  await withServerLock(slapd, async () => {
    const [unfinished] = await findUnfinished(slapd);
    if (!unfinished) return;
    printMessage(printable(`Deployment ${unfinished.id} (${unfinished.message}) was left unfinished.`));
    await confirmOrRefuse(
      unfinished.keptBy === undefined ? 'Take it back?' : 'It was kept. Run its last steps?',
      options,
    );
    await ensureConnected(slapd);
    const recovered = await recoverDeployments(slapd).finally(undoOnStopSignal(slapd));
    for (const { id, outcome } of recovered) printMessage(printable(`Deployment ${id}: ${outcome}`));
  });
  if (slapd.caller.context.servers.stopping.signal.aborted) throw refusal('It was told to stop.');
}

async function askToKeep(
  { caller }: ConnectedSlapd,
  { id, outcome, secondsLeft }: DeploymentRecord,
  deadline: AbortSignal,
): Promise<Decision> {
  printMessage(printable(`Deployment ${id}: ${outcome}`));
  if (!hasTerminal()) {
    printMessage(`There is no terminal to confirm it on, so it reverts in ${secondsLeft} s.`);
    await once(deadline, 'abort');
    return { keep: false, by: caller.account };
  }
  printMessage(`Check that clients still work. Unless you keep the change, it reverts in ${secondsLeft} s.`);
  return { keep: await askYesOrNo('Keep the change?', deadline), by: caller.account };
}

async function readSimulationFiles({ data, seed, expect, log }: ApplyOptions): Promise<SimulationData> {
  requireDataForSeed({ data, seed });
  requireOneStandardInput(data, expect, ...(log ?? []));
  return {
    seed,
    dataset: data === undefined ? undefined : Buffer.from(await readText(data)),
    expectations: expect === undefined ? undefined : await readText(expect),
    traffic: log && (await readTraffic(log, { limits: REPLAY_LIMITS })),
  };
}

async function reviewAndDeploy(
  slapd: ConnectedSlapd,
  intent: Intent,
  options: ApplyOptions,
  simulationData: SimulationData,
): Promise<void> {
  const prepared = await planAndReview(slapd, intent, simulationData);
  const { review, before } = prepared;
  const { message, override, confirmSeconds } = options;
  printReview(prepared, !!confirmSeconds);
  if (review.refusals.length > 0) throw refusal('The plan is refused. Nothing was written.');
  if (review.steps.length === 0) {
    if (review.drift.length === 0) return printMessage('There is nothing to change.');
    await withServerLock(slapd, () => adoptRecordedDrift(slapd, before));
    return printMessage('There is nothing to change. The drift is what was asked for, so it is adopted.');
  }
  requireApplicable(review, override);
  await confirmOrRefuse(`${intent.message}, on ${slapd.name}?`, options);
  // The reviewed plan is the one that runs, on a new connection if need be. It is refused if the server has changed
  // since.
  const { id, state, outcome } = await deploy(slapd, prepared, {
    ...{ message, override, confirmSeconds },
    onBegin: () => undoOnStopSignal(slapd),
    onProgress: (text) => printMessage(printable(text)),
    ask: (record, deadline) => askToKeep(slapd, record, deadline),
  });
  if (state === 'applied') return print(printable(`Deployment ${id}: ${outcome}\n`));
  const isUnfinished = UNFINISHED.includes(state);
  const advice = isUnfinished
    ? ' The next apply or rollback does that, as does a console on this data folder.'
    : '';
  throw refusal(`Deployment ${id} ${state === 'reverted' ? 'is reverted' : 'failed'}. ${outcome}${advice}`);
}

async function runDeployment(
  options: ApplyOptions,
  makeIntent: (slapd: ConnectedSlapd) => Promise<Intent>,
): Promise<void> {
  validate(applyOptions.omit({ fingerprint: true }), options);
  // A closed pipe or terminal must not end the process between two steps.
  process.stderr.on('error', () => undefined);
  const simulationData = await readSimulationFiles(options);
  await withServer(options, async (bound) => {
    const context = await createContext(resolve(options.dataDir));
    let slapd: ConnectedSlapd | undefined;
    try {
      slapd = await identifySlapd(hostCaller(context), bound);
      await recoverUnfinished(slapd, options);
      await reviewAndDeploy(slapd, await makeIntent(slapd), options, simulationData);
    } catch (error) {
      if (!(error instanceof ServiceError && ['conflict', 'not-found'].includes(error.code))) throw error;
      printMessage(`slapd-console: ${printable(error.message)}`);
      process.exitCode = EXIT_NO;
    } finally {
      slapd?.bound.connection.close();
      await context.db.$disconnect();
    }
    // Calls to a silent server may still be waiting for their time-out.
    if (context.servers.stopping.signal.aborted) process.exit();
  });
}

/** The files as a workspace snapshot. Undefined if they do not fit in one: the server's own text is then recorded. */
function snapshotOf({ files: hostFiles, release }: Config): Snapshot | undefined {
  const named = hostFiles.map((file) =>
    file.path === STANDARD_INPUT ? { ...file, path: 'slapd.conf' } : file,
  );
  const files = [...byWorkspacePath(named)].map(([path, file]) => ({ ...file, path }));
  const snapshot = { files, release, mainPath: files[0]?.path ?? '' };
  try {
    validateAndEncodeFiles(snapshot);
    return snapshot;
  } catch {
    return undefined;
  }
}

async function readGoal(path: string | undefined, { changes }: ApplyOptions): Promise<Intent['goal']> {
  if (path === undefined) {
    const files = await readChangeFiles(changes);
    return (now, session) => planChanges(now, files, session);
  }
  const host = await HostConfig.open(path);
  return { load: host.load.bind(host), snapshot: snapshotOf(host.load(DEFAULT_RELEASE)) };
}

export async function applyConfig(path: string | undefined, options: ApplyOptions): Promise<void> {
  const { changes, data, expect, log = [] } = options;
  requireTextOrChanges('CONFIG', path, changes, data, expect, ...log);
  const goal = await readGoal(path, options);
  const names = (changes ?? [path]).map((each) => (each === STANDARD_INPUT ? 'standard input' : each));
  const message = `Apply ${printable(names.join(', ')).slice(-200)}`;
  await runDeployment(options, () => Promise.resolve({ kind: 'apply', message, goal }));
}

/** The server's last apply. One that failed and was undone does not count. */
async function lastApply({ caller, instanceId, name }: ConnectedSlapd): Promise<DeploymentRecord> {
  const { db, dataDir } = caller.context;
  const [last, earlier] = await findDeployments(
    db,
    { instanceId, kind: 'apply', state: { not: 'undone' } },
    2,
  );
  if (!last)
    throw refusal(
      `${dataDir} records no apply to the server at ${name}. Use the --data-dir and the URL of that apply.`,
    );
  printMessage(printable(`The last apply is deployment ${last.id} of ${last.createdAt}: ${last.message}`));
  if (earlier) printMessage(`To go further back, give --before ${earlier.id}.`);
  return last;
}

export function rollBack(options: RollbackOptions): Promise<void> {
  return runDeployment(options, async (slapd) => {
    const id = options.before ?? (await lastApply(slapd)).id;
    return intentOf(slapd, { kind: 'deployment', id, keepLater: options.keepLater });
  });
}
