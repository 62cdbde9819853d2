// Deployments as users see them. Nothing here opens a sealed value, so viewers may read it all.
import type { DeploymentKind, DeploymentState, Prisma, StepState } from '@/lib/store/generated/client';
import type { Transaction } from '@/lib/store/store';
import { COMMAND_LINE, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';

const MOST_LISTED = 200;
const SHOWN = {
  omit: { before: true, after: true },
  include: { steps: { select: { state: true, summary: true }, orderBy: { position: 'asc' } } },
} as const;

export interface DeploymentRecord {
  readonly id: number;
  readonly kind: DeploymentKind;
  readonly state: DeploymentState;
  readonly message: string;
  readonly author: string;
  readonly createdAt: string;
  /** In what state it left the server, or what it is waiting for. */
  readonly outcome: string;
  readonly override?: string;
  /** Until it reverts by itself. It is no time of day, since the browser's clock may differ. */
  readonly secondsLeft?: number;
  readonly workspaceId?: string;
  readonly revision?: number;
  /** A command runs it, so only its terminal can keep or revert it. */
  readonly isAskedOnTerminal?: boolean;
  /** Who confirmed it. */
  readonly keptBy?: string;
  /** The position of the first step that waits, or waited, for the confirmation. */
  readonly heldFrom?: number;
  readonly steps: readonly { readonly state: StepState; readonly summary: string }[];
}

function toRecord(row: Prisma.DeploymentGetPayload<typeof SHOWN>): DeploymentRecord {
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
  take = MOST_LISTED,
): Promise<DeploymentRecord[]> {
  return (await tx.deployment.findMany({ ...SHOWN, where, take, orderBy: { id: 'desc' } })).map(toRecord);
}

export async function getDeployment({ context }: Caller, id: number): Promise<DeploymentRecord> {
  const [record] = await findDeployments(context.db, { id });
  if (!record) throw new ServiceError('not-found', `There is no deployment ${id}.`);
  return record;
}
