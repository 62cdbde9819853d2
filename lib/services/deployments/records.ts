// Deployments as users see them. Nothing here decrypts a sealed value, so viewers may read all of it.
import * as z from 'zod';
import type { Prisma } from '@/lib/store/generated/client';
import { DeploymentKind, DeploymentState, StepState } from '@/lib/store/generated/enums';
import type { Transaction } from '@/lib/store/store';
import { timestamp, type Infer } from '../answers/schema-for';
import { COMMAND_LINE, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';

const MAX_LISTED = 200;
const PUBLIC_FIELDS = {
  omit: { before: true, after: true },
  include: { steps: { select: { state: true, summary: true }, orderBy: { position: 'asc' } } },
} as const;

export const deploymentSchema = z
  .object({
    id: z.int(),
    kind: z.enum(DeploymentKind),
    state: z.enum(DeploymentState),
    message: z.string(),
    author: z.string(),
    createdAt: timestamp,
    outcome: z.string().describe('In what state it left the server, or what it is waiting for.'),
    override: z
      .string()
      .optional()
      .describe('Why it went ahead although an expectation was not met, or a logged client broke.'),
    // Not a time of day, since the browser's clock may differ.
    secondsLeft: z.int().optional().describe('Until it reverts by itself.'),
    workspaceId: z.string().optional(),
    revision: z.int().optional(),
    isAskedOnTerminal: z
      .boolean()
      .optional()
      .describe('A command runs it, so only its terminal can keep or revert it.'),
    keptBy: z.string().optional().describe('Who confirmed it.'),
    heldFrom: z
      .int()
      .optional()
      .describe('The position of the first step that waits, or waited, for the confirmation.'),
    steps: z.array(z.object({ state: z.enum(StepState), summary: z.string() })),
  })
  .meta({ id: 'Deployment' });
export type DeploymentRecord = Infer<typeof deploymentSchema>;

function toRecord(row: Prisma.DeploymentGetPayload<typeof PUBLIC_FIELDS>): DeploymentRecord {
  const { id, kind, state, message, author, outcome, steps, confirmBy } = row;
  return {
    ...{ id, kind, state, message, author, outcome, steps },
    createdAt: row.createdAt.toISOString(),
    override: row.override ?? undefined,
    secondsLeft:
      state === 'unconfirmed' && confirmBy
        ? Math.max(0, Math.ceil((confirmBy.getTime() - Date.now()) / 1000))
        : undefined,
    isAskedOnTerminal: (state === 'unconfirmed' && author === COMMAND_LINE) || undefined,
    keptBy: row.keptBy ?? undefined,
    heldFrom: row.heldFrom ?? undefined,
    workspaceId: row.workspaceId ?? undefined,
    revision: row.revisionAfter ?? undefined,
  };
}

/** The newest first. */
export async function findDeployments(
  tx: Transaction,
  where: Prisma.DeploymentWhereInput,
  take = MAX_LISTED,
): Promise<DeploymentRecord[]> {
  return (await tx.deployment.findMany({ ...PUBLIC_FIELDS, where, take, orderBy: { id: 'desc' } })).map(
    toRecord,
  );
}

export async function getDeployment({ context }: Caller, id: number): Promise<DeploymentRecord> {
  const [record] = await findDeployments(context.db, { id });
  if (!record) throw new ServiceError('not-found', `There is no deployment ${id}.`);
  return record;
}
