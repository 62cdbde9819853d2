import type { Transaction } from '@/lib/store/store';

export type AuditAction =
  | `session.${'sign-in' | 'sign-in-failed' | 'sign-out'}`
  | 'request.refused'
  | `account.${'create' | 'set-role' | 'set-password' | 'delete'}`
  | `token.${'create' | 'revoke'}`
  | `workspace.${'create' | 'rename' | 'delete' | 'export' | 'import'}`
  | `server.${'create' | 'change' | 'delete' | 'test'}`
  | `password-policy.${'unlock' | 'force-reset'}`
  | `sandbox.${'start' | 'stop'}`
  | `entry.${'add' | 'modify' | 'modrdn' | 'delete' | 'set-password' | 'test-password' | 'export'}`
  | `revision.${'save' | 'import' | 'restore' | 'pull' | 'drift'}`
  | `deployment.${'apply' | 'rollback' | 'override' | 'confirm' | 'cancel' | 'keep' | 'revert' | 'fail' | 'adopt' | 'write'}`
  | `dataset.${'upload' | 'delete' | 'seed' | 'unseed'}`
  | `traffic.${'upload' | 'delete'}`;

export const STRANGER = { username: '(not signed in)' };

/** An audit record holds only names, never a file's text or anything else that could be a secret. */
interface AuditRecord {
  readonly action: AuditAction;
  readonly target: string;
  readonly detail?: string;
  readonly workspaceId?: string;
}

/** Pass the transaction of the change itself, so that the change and its record are stored together. */
export async function audit(
  tx: Transaction,
  by: { account: { username: string }; address?: string },
  record: AuditRecord,
): Promise<void> {
  await tx.auditEvent.create({
    data: { detail: '', ...record, actor: by.account.username, address: by.address },
  });
}
