// Puts a server back as it was before a deployment, from what the journal holds.
import { afterWrites } from '@/lib/plan/model/apply-writes';
import { compareServers } from '@/lib/plan/model/compare';
import { planRestore } from '@/lib/plan/plan';
import { withoutChange } from '@/lib/plan/target/revert';
import type { ServerConfig, Step } from '@/lib/plan/types';
import { undoUntilReadable } from '@/lib/slapd/apply/blind-undo';
import { readSession } from '@/lib/slapd/apply/read';
import { runPlan } from '@/lib/slapd/apply/run';
import type { Deployment, DeploymentState } from '@/lib/store/generated/client';
import type { ConnectedSlapd } from '../connected-slapd';
import { tryUnseal } from '../sealed';
import { recordDrift } from '../server-config/drift';
import { ensureConnected } from './liveness';

const RETRY_NOTE = 'The revert is tried again when the server can be reached.';

export interface RestoreResult {
  readonly state: DeploymentState;
  readonly outcome: string;
  /** The server's cn=config, if it could be read. */
  readonly now?: ServerConfig;
  /** The cn=config that the console expects after the revert. */
  readonly known?: ServerConfig;
}

export function withLeftovers(message: string, leftovers: readonly string[]): string {
  return [message, ...leftovers.filter((leftover) => !message.includes(leftover))].join(' ');
}

export function describePendingRevert(reason: string): string {
  return `The change may still be in place: ${reason} ${RETRY_NOTE}`;
}

function differs(a: ServerConfig, b: ServerConfig): boolean {
  return compareServers(a, b).length > 0;
}

function* statesAfterEachStep(before: ServerConfig, steps: readonly Step[]): Generator<ServerConfig> {
  let state = before;
  for (const { write } of steps) yield (state = afterWrites(state, [write]));
}

export async function restore(slapd: ConnectedSlapd, { id, ...row }: Deployment): Promise<RestoreResult> {
  const { context } = slapd.caller;
  const [before, after] = [tryUnseal(context, row.before), tryUnseal(context, row.after)];
  if (!before || !after)
    return {
      state: 'stuck',
      outcome: 'Its earlier values do not open with this key file, so it stays as it is.',
    };
  await ensureConnected(slapd);
  const rows = await context.db.deploymentStep.findMany({
    where: { deploymentId: id },
    orderBy: { position: 'asc' },
  });
  const steps = rows.flatMap(({ detail }) => tryUnseal<Step>(context, detail) ?? []);
  const sent = steps.filter((_, at) => rows[at]?.state !== 'waiting' && rows[at]?.state !== 'undone');
  const now = await undoUntilReadable(slapd.bound, sent);
  const reversal = withoutChange({ before, after, now, between: statesAfterEachStep(before, steps) });
  if ('clash' in reversal)
    return {
      state: 'stuck',
      outcome: `Somebody else has since changed ${reversal.clash}, so nothing was taken back. Keep the server as it is, or roll the deployment back.`,
      now,
    };
  const { target } = reversal;
  // A state that matches neither `before` nor `after` may include somebody else's changes.
  if (differs(now, before) && differs(now, after))
    await recordDrift(slapd, now, `${slapd.name} as it was found before deployment ${id} was reverted`);
  const keepsOthers = differs(target, before);
  const behaviour = keepsOthers ? undefined : before.behaviour;
  const plan = planRestore(now, { ...target, behaviour }, await readSession(slapd.bound));
  // Even a plan without steps is run, since that also verifies how slapd answers.
  const result = await runPlan(slapd.bound, plan);
  if (result.state === 'unknown') return { state: 'reverting', outcome: `${result.message} ${RETRY_NOTE}` };
  if (result.state !== 'applied')
    return {
      state: 'stuck',
      outcome: `The revert failed, so the change is still in place, or a part of it. ${result.message}`,
      now: result.after,
    };
  const exception = keepsOthers ? ', but for what others have changed since' : '';
  const outcome = result.caveat
    ? `cn=config has its earlier values again${exception}. ${result.caveat}`
    : `The server is as it was before${exception}.`;
  const last = result.after ?? now;
  return {
    state: 'reverted',
    outcome: withLeftovers(outcome, plan.leftovers),
    now: last,
    known: keepsOthers ? before : last,
  };
}
