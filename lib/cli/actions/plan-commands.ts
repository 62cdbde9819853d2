// The commands that read a running server's configuration and change nothing.
import { planLdif } from '@/lib/plan/render/ldif';
import { maskPlan } from '@/lib/plan/render/mask';
import { RUNS_FROM_FILE, planConfig } from '@/lib/plan/plan';
import { pull } from '@/lib/plan/pull/pull';
import { runsFromFile } from '@/lib/plan/model/server-config';
import { withAffectedEntries } from '@/lib/slapd/apply/affected-entries';
import { readServerConfig, readSession } from '@/lib/slapd/apply/read';
import { EXIT_NO } from '../failure';
import { tellPlan } from '../output/plan-text';
import { HostConfig } from '../io/read-config';
import { type ServerOptions, withServer } from '../io/server-options';
import { print, tell } from '../output/terminal';

export async function printPulled(options: ServerOptions & { like?: string }): Promise<void> {
  const host = options.like === undefined ? undefined : await HostConfig.open(options.like);
  const server = await withServer(options, ({ connection }) => readServerConfig(connection));
  if (runsFromFile(server)) tell(`warning: ${RUNS_FROM_FILE}`);
  const earlier = host?.load(server.release).files[0];
  if (!host || !earlier) return print(pull(server));
  await print(
    pull(server, earlier.text, (text) => {
      host.replace({ ...earlier, text });
      return host.load(server.release);
    }),
  );
}

export async function printPlan(path: string, options: ServerOptions & { format: string }): Promise<void> {
  const host = await HostConfig.open(path);
  const plan = await withServer(options, async (bound) => {
    const server = await readServerConfig(bound.connection);
    const made = planConfig(server, host.load(server.release), await readSession(bound));
    return withAffectedEntries(bound.connection, server, made);
  });
  if (plan.refusals.length > 0) process.exitCode = EXIT_NO;
  if (options.format === 'json') return print(`${JSON.stringify(maskPlan(plan))}\n`);
  tellPlan(plan);
  if (plan.refusals.length === 0) await print(planLdif(plan));
}
