import { once } from 'node:events';
import { resolve } from 'node:path';
import type { Config } from '@/lib/config/model/types';
import { DEFAULT_RELEASE } from '@/lib/config/release';
import { hostCaller } from '@/lib/services/auth/caller';
import { createContext } from '@/lib/services/context';
import { consent } from '@/lib/services/deployments/deployments';
import { adopt } from '@/lib/services/deployments/server-config/drift';
import { intentOf, type Intent } from '@/lib/services/deployments/review/intents';
import { ensureConnected } from '@/lib/services/deployments/run/liveness';
import { findDeployments, type DeploymentRecord } from '@/lib/services/deployments/records';
import { admit, prepare } from '@/lib/services/deployments/review/review';
import { deploy, type Decision } from '@/lib/services/deployments/run/run';
import { findUnfinished, settle } from '@/lib/services/deployments/run/settle';
import { siteAt, UNFINISHED, type Site } from '@/lib/services/deployments/site';
import { inTurn } from '@/lib/services/deployments/run/lock';
import { ServiceError } from '@/lib/services/errors';
import { byWorkspacePath } from '@/lib/services/workspaces/host-files';
import type { Evidence } from '@/lib/services/jobs/weigh-change';
import { bytesOfSnapshot } from '@/lib/services/workspaces/snapshot-input';
import { validate } from '@/lib/services/validate';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { CliFailure, EXIT_NO } from '../failure';
import { askYesOrNo, hasTerminal } from '../io/prompt';
import { HostConfig } from '../io/read-config';
import { STANDARD_INPUT } from '../io/read-input';
import { readText } from '../io/read-dataset';
import { printReview } from '../output/review-text';
import { withServer, type ServerOptions } from '../io/server-options';
import { onStopSignal } from '../io/stop-signals';
import { print, printable, tell } from '../output/terminal';

export interface ApplyOptions extends ServerOptions {
  readonly dataDir: string;
  readonly yes?: boolean;
  readonly confirmSeconds?: number;
  readonly message?: string;
  readonly data?: string;
  readonly expect?: string;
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
function undoOnStopSignal({ caller }: Site): () => void {
  return onStopSignal((signal) =>
    caller.context.servers.stopping.abort(new Error(`It was stopped by ${signal}.`)),
  );
}

async function recoverUnfinished(site: Site, options: ApplyOptions): Promise<void> {
  await inTurn(site, async () => {
    const [unfinished] = await findUnfinished(site);
    if (!unfinished) return;
    tell(printable(`Deployment ${unfinished.id} (${unfinished.message}) was left unfinished.`));
    await confirmOrRefuse(
      unfinished.keptBy === undefined ? 'Take it back?' : 'It was kept. Run its last steps?',
      options,
    );
    await ensureConnected(site);
    const settled = await settle(site).finally(undoOnStopSignal(site));
    for (const { id, outcome } of settled) tell(printable(`Deployment ${id}: ${outcome}`));
  });
  if (site.caller.context.servers.stopping.signal.aborted) throw refusal('It was told to stop.');
}

async function askToKeep(
  { caller }: Site,
  { id, outcome, secondsLeft }: DeploymentRecord,
  deadline: AbortSignal,
): Promise<Decision> {
  tell(printable(`Deployment ${id}: ${outcome}`));
  if (!hasTerminal()) {
    tell(`There is no terminal to confirm it on, so it reverts in ${secondsLeft} s.`);
    await once(deadline, 'abort');
    return { keep: false, by: caller.account };
  }
  tell(`Check that clients still work. Unless you keep the change, it reverts in ${secondsLeft} s.`);
  return { keep: await askYesOrNo('Keep the change?', deadline), by: caller.account };
}

async function readEvidence({ data, expect }: ApplyOptions): Promise<Evidence> {
  return {
    dataset: data === undefined ? undefined : Buffer.from(await readText(data)),
    expectations: expect === undefined ? undefined : await readText(expect),
  };
}

async function reviewAndDeploy(
  site: Site,
  intent: Intent,
  options: ApplyOptions,
  evidence: Evidence,
): Promise<void> {
  const prepared = await prepare(site, intent, evidence);
  const { review, before } = prepared;
  const { message, override, confirmSeconds } = options;
  printReview(prepared, !!confirmSeconds);
  if (review.refusals.length > 0) throw refusal('The plan is refused. Nothing was written.');
  if (review.steps.length === 0) {
    if (review.drift.length === 0) return tell('There is nothing to change.');
    await inTurn(site, () => adopt(site, before));
    return tell('There is nothing to change. The drift is what was asked for, so it is adopted.');
  }
  admit(review, override);
  await confirmOrRefuse(`${intent.message}, on ${site.name}?`, options);
  // The reviewed plan is the one that runs, on a new connection if need be. It is refused if the server has changed
  // since.
  const { id, state, outcome } = await deploy(site, prepared, {
    ...{ message, override, confirmSeconds },
    onBegin: () => undoOnStopSignal(site),
    onProgress: (text) => tell(printable(text)),
    ask: (record, deadline) => askToKeep(site, record, deadline),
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
  makeIntent: (site: Site) => Promise<Intent>,
): Promise<void> {
  validate(consent.omit({ fingerprint: true }), options);
  // A closed pipe or terminal must not end the process between two steps.
  process.stderr.on('error', () => undefined);
  const evidence = await readEvidence(options);
  await withServer(options, async (bound) => {
    const context = await createContext(resolve(options.dataDir));
    let site: Site | undefined;
    try {
      site = await siteAt(hostCaller(context), bound);
      await recoverUnfinished(site, options);
      await reviewAndDeploy(site, await makeIntent(site), options, evidence);
    } catch (error) {
      if (!(error instanceof ServiceError && ['conflict', 'not-found'].includes(error.code))) throw error;
      tell(`slapd-console: ${printable(error.message)}`);
      process.exitCode = EXIT_NO;
    } finally {
      site?.bound.connection.close();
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
    bytesOfSnapshot(snapshot);
    return snapshot;
  } catch {
    return undefined;
  }
}

export async function applyConfig(path: string, options: ApplyOptions): Promise<void> {
  if ([path, options.data, options.expect].filter((each) => each === STANDARD_INPUT).length > 1)
    throw new CliFailure('Only one file can be standard input.');
  const host = await HostConfig.open(path);
  const goal = { load: host.load.bind(host), snapshot: snapshotOf(host.load(DEFAULT_RELEASE)) };
  const message = `Apply ${path === STANDARD_INPUT ? 'standard input' : printable(path).slice(-200)}`;
  await runDeployment(options, () => Promise.resolve({ kind: 'apply', message, goal }));
}

/** The server's last apply. One that failed and was undone does not count. */
async function lastApply({ caller, instanceId, name }: Site): Promise<DeploymentRecord> {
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
  tell(printable(`The last apply is deployment ${last.id} of ${last.createdAt}: ${last.message}`));
  if (earlier) tell(`To go further back, give --before ${earlier.id}.`);
  return last;
}

export function rollBack(options: RollbackOptions): Promise<void> {
  return runDeployment(options, async (site) => {
    const id = options.before ?? (await lastApply(site)).id;
    return intentOf(site, { kind: 'deployment', id, keepLater: options.keepLater });
  });
}
