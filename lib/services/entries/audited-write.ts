import { describeResultCode } from '@/lib/simulator/operations/result-codes';
import { ConnectionError, LdapError } from '@/lib/slapd/connection/errors';
import { audit } from '../audit/audit';
import type { Caller } from '../auth/caller';
import { ServiceError } from '../errors';

export type WriteRecord = Parameters<typeof audit>[2] & { readonly detail: string };

/** Records a write that slapd refused or left unanswered, and returns the error to throw. */
export async function auditFailure(caller: Caller, record: WriteRecord, error: unknown): Promise<unknown> {
  const note = (outcome: string): Promise<void> =>
    audit(caller.context.db, caller, { ...record, detail: `${record.detail}, ${outcome}` });
  // The server's own message may repeat a value, so only its code is kept.
  if (error instanceof LdapError) await note(`refused: ${describeResultCode(error.code)} (${error.code})`);
  if (!(error instanceof ConnectionError)) return error;
  await note('unanswered: it may have been written');
  return new ServiceError(
    'server-unreachable',
    `${error.message} The change was sent, so it may have been written. Try again once the server answers.`,
  );
}

/** Runs a write to a server, and records it however it ends. */
export async function auditedWrite(
  caller: Caller,
  record: WriteRecord,
  write: () => Promise<unknown>,
): Promise<void> {
  await write().catch(async (error: unknown) => {
    throw await auditFailure(caller, record, error);
  });
  await audit(caller.context.db, caller, record);
}
