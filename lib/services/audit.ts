import * as z from 'zod';
import type { Transaction } from '@/lib/store/store';
import { requireRole, type Caller } from './caller';

const PAGE_SIZE = 100;

export type AuditAction =
  | `session.${'sign-in' | 'sign-in-failed' | 'sign-out'}`
  | `account.${'create' | 'set-role' | 'set-password' | 'delete'}`
  | `workspace.${'create' | 'rename' | 'delete'}`
  | `server.${'create' | 'change' | 'delete' | 'test'}`
  | `password-policy.${'unlock' | 'force-reset'}`
  | `sandbox.${'start' | 'stop'}`
  | `entry.${'add' | 'modify' | 'modrdn' | 'delete' | 'set-password' | 'test-password' | 'export'}`
  | `revision.${'save' | 'import' | 'restore' | 'pull' | 'drift'}`
  | `deployment.${'apply' | 'rollback' | 'override' | 'confirm' | 'revert' | 'fail' | 'adopt' | 'write'}`
  | `dataset.${'upload' | 'delete'}`;

/** Holds names only: never a file's text, nor anything else that could be a secret. */
interface AuditRecord {
  readonly action: AuditAction;
  readonly target: string;
  readonly detail?: string;
  readonly workspaceId?: string;
}

export interface AuditEvent {
  readonly id: number;
  readonly createdAt: string;
  readonly actor: string;
  readonly address: string | null;
  readonly action: string;
  readonly target: string;
  readonly detail: string;
  readonly workspaceId: string | null;
}

export interface AuditPage {
  readonly events: AuditEvent[];
  /** The `before` of the next page, if there is one. */
  readonly next?: number;
}

/** Takes the change's own transaction, so that neither is stored without the other. */
export async function audit(
  tx: Transaction,
  by: { account: { username: string }; address?: string },
  record: AuditRecord,
): Promise<void> {
  await tx.auditEvent.create({
    data: { detail: '', ...record, actor: by.account.username, address: by.address },
  });
}

export const auditQuery = z.object({
  search: z.string().max(200).optional(),
  before: z.coerce.number().int().positive().optional(),
});

export async function listAuditEvents(caller: Caller, query: z.infer<typeof auditQuery>): Promise<AuditPage> {
  requireRole(caller, 'admin');
  const match = { contains: query.search };
  const rows = await caller.context.db.auditEvent.findMany({
    where: {
      id: { lt: query.before },
      OR: query.search
        ? [{ actor: match }, { action: match }, { target: match }, { detail: match }]
        : undefined,
    },
    orderBy: { id: 'desc' },
    take: PAGE_SIZE + 1,
  });
  const events = rows.slice(0, PAGE_SIZE).map((row) => ({ ...row, createdAt: row.createdAt.toISOString() }));
  return { events, next: rows.length > PAGE_SIZE ? events.at(-1)?.id : undefined };
}
