import { planConfig } from '@/lib/plan/plan';
import { planLdif } from '@/lib/plan/render/ldif';
import { maskPlan } from '@/lib/plan/render/mask';
import { withAffectedEntries } from '@/lib/slapd/apply/affected-entries';
import { readServerConfig, readSession } from '@/lib/slapd/apply/read';
import { EXIT_NO } from '../failure';
import { HostConfig } from '../io/read-config';
import { type ServerOptions, withServer } from '../io/server-options';
import { printPlanSummary } from '../output/plan-text';
import { print } from '../output/terminal';

export async function printPlan(path: string, options: ServerOptions & { format: string }): Promise<void> {
  const host = await HostConfig.open(path);
  const plan = await withServer(options, async (bound) => {
    const server = await readServerConfig(bound.connection);
    const made = planConfig(server, host.load(server.release), await readSession(bound));
    return withAffectedEntries(bound.connection, server, made);
  });
  if (plan.refusals.length > 0) process.exitCode = EXIT_NO;
  if (options.format === 'json') return print(`${JSON.stringify(maskPlan(plan))}\n`);
  printPlanSummary(plan);
  if (plan.refusals.length === 0) await print(planLdif(plan));
}
