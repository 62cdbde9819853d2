import { planChanges } from '@/lib/plan/changes/plan-changes';
import { planConfig } from '@/lib/plan/plan';
import { planLdif } from '@/lib/plan/render/ldif';
import { maskPlan } from '@/lib/plan/render/mask';
import { withAffectedEntries } from '@/lib/slapd/apply/affected-entries';
import { readServerConfig, readSession } from '@/lib/slapd/apply/read';
import { EXIT_NO } from '../failure';
import { readChangeFiles, requireTextOrChanges } from '../io/change-files';
import { HostConfig } from '../io/read-config';
import { type ServerOptions, withServer } from '../io/server-options';
import { printPlanSummary } from '../output/plan-text';
import { print } from '../output/terminal';

export interface PlanOptions extends ServerOptions {
  readonly format: string;
  readonly changes?: readonly string[];
}

export async function printPlan(path: string | undefined, options: PlanOptions): Promise<void> {
  requireTextOrChanges('CONFIG', path, options.changes);
  const input = await (path === undefined ? readChangeFiles(options.changes) : HostConfig.open(path));
  const plan = await withServer(options, async (bound) => {
    const server = await readServerConfig(bound.connection);
    const session = await readSession(bound);
    const made =
      input instanceof HostConfig
        ? planConfig(server, input.load(server.release), session)
        : planChanges(server, input, session);
    return withAffectedEntries(bound.connection, server, made);
  });
  if (plan.refusals.length > 0) process.exitCode = EXIT_NO;
  if (options.format === 'json') return print(`${JSON.stringify(maskPlan(plan))}\n`);
  printPlanSummary(plan);
  if (plan.refusals.length === 0) await print(planLdif(plan));
}
