import { resolve } from 'node:path';
import { createInterface } from 'node:readline/promises';
import type { Config } from '@/lib/config/model/types';
import { DEFAULT_RELEASE } from '@/lib/config/release';
import { hostCaller } from '@/lib/services/caller';
import { createContext } from '@/lib/services/context';
import { consent } from '@/lib/services/deploy/deployments';
import { adopt } from '@/lib/services/deploy/drift';
import { intentOf, type Intent } from '@/lib/services/deploy/intents';
import { findDeployments, type DeploymentRecord } from '@/lib/services/deploy/records';
import { findUnfinished, settle } from '@/lib/services/deploy/revert';
import { admit, prepare } from '@/lib/services/deploy/review';
import { deploy } from '@/lib/services/deploy/run';
import { siteAt, type Site } from '@/lib/services/deploy/site';
import { inTurn } from '@/lib/services/deploy/turns';
import { ServiceError } from '@/lib/services/errors';
import { byWorkspacePath } from '@/lib/services/host-files';
import type { Evidence } from '@/lib/services/jobs/weigh-change';
import { bytesOfSnapshot } from '@/lib/services/snapshot-input';
import { validate } from '@/lib/services/validate';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { CliFailure, EXIT_NO } from './failure';
import { HostConfig } from './read-config';
import { STANDARD_INPUT } from './read-input';
import { readText } from './read-dataset';
import { tellReview } from './review-text';
import { withServer, type ServerOptions } from './server-options';
import { print, printable, tell } from './terminal';

export interface ApplyOptions extends ServerOptions {
  readonly dataDir: string;
  readonly yes?: boolean;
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

async function agree(question: string, { yes }: ApplyOptions): Promise<void> {
  if (yes) return;
  if (!process.stdin.isTTY || process.stdin.readableEnded)
    throw refusal('Nothing was written, since there is no terminal to ask on. Give --yes to go ahead.');
  const lines = createInterface({ input: process.stdin, output: process.stderr });
  // Ctrl+C and Ctrl+D close it, and both mean no.
  const closed = new Promise<string>((done) => lines.once('close', () => done('')));
  const answer = await Promise.race([lines.question(`${question} [y/N] `).catch(() => ''), closed]);
  lines.close();
  if (!/^y(es)?$/i.test(answer.trim())) throw refusal('Nothing was written.');
}

async function settleEarlier(site: Site, options: ApplyOptions): Promise<void> {
  await inTurn(site, async () => {
    const [unfinished] = await findUnfinished(site);
    if (!unfinished) return;
    tell(printable(`Deployment ${unfinished.id} (${unfinished.message}) was left unfinished.`));
    await agree('Take it back?', options);
    for (const { id, outcome } of await settle(site)) tell(printable(`Deployment ${id}: ${outcome}`));
  });
}

async function readEvidence({ data, expect }: ApplyOptions): Promise<Evidence> {
  return {
    dataset: data === undefined ? undefined : Buffer.from(await readText(data)),
    expectations: expect === undefined ? undefined : await readText(expect),
  };
}

/** The first Ctrl+C takes back what is written so far. */
async function untilInterrupted<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const stopper = new AbortController();
  const stop = (): void => stopper.abort();
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  for (const signal of signals) process.once(signal, stop);
  return work(stopper.signal).finally(() => signals.forEach((signal) => process.off(signal, stop)));
}

async function carryOut(
  site: Site,
  intent: Intent,
  options: ApplyOptions,
  evidence: Evidence,
): Promise<void> {
  const prepared = await prepare(site, intent, evidence);
  const { review, before } = prepared;
  tellReview(prepared);
  if (review.refusals.length > 0) throw refusal('The plan is refused. Nothing was written.');
  if (review.steps.length === 0) {
    if (review.drift.length > 0) await inTurn(site, () => adopt(site, before));
    return tell('There is nothing to change.');
  }
  const { message, override } = options;
  admit(review, override);
  await agree(`${intent.message}, on ${site.name}?`, options);
  const onProgress = (text: string): void => tell(printable(text));
  const { id, state, outcome } = await untilInterrupted((signal) =>
    deploy(site, prepared, { message, override, signal, onProgress }),
  );
  if (state !== 'applied') throw refusal(`Deployment ${id} failed. ${outcome}`);
  await print(printable(`Deployment ${id}: ${outcome}\n`));
}

async function onSite(options: ApplyOptions, intend: (site: Site) => Promise<Intent>): Promise<void> {
  validate(consent.omit({ fingerprint: true }), options);
  // A closed pipe or terminal must not end the process between two steps.
  process.stderr.on('error', () => undefined);
  const evidence = await readEvidence(options);
  await withServer(options, async (bound) => {
    const context = await createContext(resolve(options.dataDir));
    let site: Site | undefined;
    try {
      site = await siteAt(hostCaller(context), bound);
      await settleEarlier(site, options);
      await carryOut(site, await intend(site), options, evidence);
    } catch (error) {
      if (!(error instanceof ServiceError && ['conflict', 'not-found'].includes(error.code))) throw error;
      tell(`slapd-console: ${printable(error.message)}`);
      process.exitCode = EXIT_NO;
    } finally {
      site?.bound.connection.close();
      await context.db.$disconnect();
    }
  });
}

/** Undefined where a workspace cannot hold the files. The server's own text is then recorded. */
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
  await onSite(options, () => Promise.resolve({ kind: 'apply', message, goal }));
}

/** An apply that failed and undid itself does not count. */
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
  return onSite(options, async (site) => {
    const id = options.before ?? (await lastApply(site)).id;
    return intentOf(site, { kind: 'deployment', id, keepLater: options.keepLater });
  });
}
