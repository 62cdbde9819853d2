// Tries a plan on a sandbox: a temporary slapd with those of the server's settings that are safe to copy, and no
// entries.
import { randomUUID } from 'node:crypto';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { loadConfigFromText } from '@/lib/config/load';
import { SandboxRefusal } from '@/lib/config/sandbox/lines';
import { type SandboxConfig, writeSandboxConfig } from '@/lib/config/sandbox/write-config';
import { configOf } from '@/lib/plan/model/server-config';
import { planConfig, resultOf } from '@/lib/plan/plan';
import type { Plan, ServerConfig } from '@/lib/plan/types';
import { Connection } from '../connection/connection';
import { ConnectionError, LdapError } from '../connection/errors';
import { SandboxFolder } from '../sandbox/folder';
import { type Installation, findSlapd } from '../sandbox/installation';
import { errorSummary, runExecutable } from '../sandbox/program';
import { ConfigUnreadable, readServerConfig } from './read';
import { runPlan } from './run';
import type { BoundServer, Rehearsal } from './types';

function skipped(message: string): Rehearsal {
  return { state: 'skipped', message };
}

/**
 * Plans the sandboxes for before and after a change. A database keeps the same folder in both, even if its
 * position changes.
 */
class SandboxPlanner {
  readonly password = randomUUID();
  readonly folders = new Map<string, string>();

  constructor(private readonly slapd: Installation) {}

  planFor(server: ServerConfig): SandboxConfig {
    const plan = writeSandboxConfig(configOf(server), {
      purpose: 'browse',
      password: this.password,
      modules: this.slapd.modules,
    });
    const taken = new Set<string>();
    let { text } = plan;
    for (const { source, folder } of plan.databases) {
      let key = source.suffixes.join(' ');
      // Hidden databases may share a suffix.
      while (taken.has(key)) key += '+';
      taken.add(key);
      const own = this.folders.get(key) ?? `twin-${this.folders.size}`;
      this.folders.set(key, own);
      text = text.replace(new RegExp(`^(directory "?)${folder}("?)$`, 'm'), `$1${own}$2`);
    }
    return { ...plan, text };
  }
}

async function runOnSandbox(sandbox: BoundServer, text: string, real: Plan): Promise<Rehearsal> {
  const server = await readServerConfig(sandbox.connection);
  const plan = planConfig(server, loadConfigFromText(text, server.release));
  if (plan.steps.length === 0 || plan.refusals.length > 0)
    return skipped('A sandbox cannot try any of these steps.');
  let refusal: string | undefined;
  const outcome = await runPlan(sandbox, plan, {
    afterWrite: (_event, error) => Promise.resolve(void (refusal ??= error)),
  });
  if (outcome.state === 'applied')
    return {
      state: 'passed',
      message:
        'A throw-away slapd took those changes that a sandbox can try. It has none of the server’s files or entries.',
    };
  const failed = plan.steps[outcome.steps.findIndex((state) => state === 'failed' || state === 'unknown')];
  // The sandbox has its own access rules and administrator, so a step that is not in the real plan says nothing about
  // the server.
  if (!real.steps.some(({ summary }) => summary === failed?.summary))
    return skipped('The change touches how the console reaches a sandbox.');
  const cause = outcome.state === 'unknown' ? 'slapd crashed.' : refusal;
  return { state: 'failed', message: `A throw-away slapd failed at this step: ${failed?.summary} ${cause}` };
}

async function rehearseOn(slapd: Installation, server: ServerConfig, plan: Plan): Promise<Rehearsal> {
  const planner = new SandboxPlanner(slapd);
  const [before, after] = [planner.planFor(server), planner.planFor(resultOf(server, plan))];
  if (before.text === after.text) return skipped('A sandbox cannot try any of these steps.');
  const folder = await SandboxFolder.create(slapd.program, {
    conf: '',
    adminDn: before.adminDn,
    databases: [],
    notes: [],
  });
  try {
    for (const name of planner.folders.values()) await mkdir(join(folder.path, name));
    await writeFile(join(folder.path, 'slapd.conf'), before.text);
    await writeFile(join(folder.path, 'result.conf'), after.text);
    const running = await folder.serve();
    try {
      const test = await runExecutable(slapd.program, ['-T', 'test', '-u', '-f', 'result.conf'], folder.path);
      if (!test.ok)
        return {
          state: 'failed',
          message: `slapd could not start from the result. ${errorSummary(test.output)}`,
        };
      const bind = { kind: 'simple', dn: before.adminDn, password: planner.password } as const;
      const connection = await Connection.open({ url: running.socketUrl }, bind);
      return await runOnSandbox({ connection, bind }, after.text, plan).finally(() => connection.close());
    } finally {
      await running.stop();
    }
  } finally {
    await folder.remove();
  }
}

/**
 * Rehearses a plan. If no sandbox can be made or reached, the rehearsal is skipped, since that is no fault of the
 * plan.
 */
export async function rehearse(server: ServerConfig, plan: Plan): Promise<Rehearsal> {
  const slapd = await findSlapd();
  if (!slapd?.version.startsWith(`${server.release}.`))
    return skipped(`No slapd ${server.release} is installed here.`);
  return rehearseOn(slapd, server, plan).catch((error: unknown) => {
    if ([SandboxRefusal, ConnectionError, LdapError, ConfigUnreadable].some((kind) => error instanceof kind))
      return skipped(`No sandbox can stand in for this server. ${(error as Error).message}`);
    throw error;
  });
}
