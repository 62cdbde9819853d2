// One change to one entry, with its audit record and its effect on the console's own binds.
import { createHash } from 'node:crypto';
import { passwordAfter } from '@/lib/ldap/edit/passwords';
import type { Change } from '@/lib/ldap/ldif/change';
import { formatChange } from '@/lib/ldap/ldif/write';
import type { Schema } from '@/lib/ldap/schema/schema';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { comparableDn } from '@/lib/ldap/dn/comparable-dn';
import type { Connection } from '@/lib/slapd/connection/connection';
import { ConnectionError, LdapError } from '@/lib/slapd/connection/errors';
import { tryWrite } from '@/lib/slapd/entries/dry-run';
import { isInPlace, renamedDn } from '@/lib/slapd/entries/in-place';
import { outcomeOfRefusal, writeChange, type ChangeOutcome } from '@/lib/slapd/entries/write';
import { audit } from '../audit/audit';
import type { Caller } from '../auth/caller';
import { followingPassword, followingRename } from '../servers/follow-account';
import type { ServerSummary } from '../servers/servers';
import { auditFailure } from './audited-write';

type Outcome = ChangeOutcome & { readonly isInPlace?: boolean };

const DONE: Outcome = { status: 'done', code: RESULT.success };
const IN_PLACE = 'The entry has this change already, perhaps from your earlier attempt.';
const MAYBE_OWN =
  'The entry has changed meanwhile, probably by your earlier attempt, which got no answer. Nothing more was written.';

function send(caller: Caller, connection: Connection, change: Change, version?: string): Promise<void> {
  const write = (): Promise<void> => writeChange(connection, change, { version });
  if (change.kind === 'modrdn')
    return followingRename(caller, connection, { from: change.dn, to: renamedDn(change) }, write);
  const replaced = passwordAfter(change);
  return replaced ? followingPassword(caller, connection, { dn: change.dn, ...replaced }, write) : write();
}

export async function tryChange(
  connection: Connection,
  schema: Schema,
  change: Change,
  version?: string,
): Promise<Outcome> {
  try {
    await tryWrite(connection, schema, change, version);
    return DONE;
  } catch (error) {
    if (error instanceof LdapError) return outcomeOfRefusal(error);
    throw error;
  }
}

/** The retry of a change that got no answer succeeds if the first attempt turns out to have been written. */
export async function applyChange(
  caller: Caller,
  connection: Connection,
  server: ServerSummary,
  { change, version }: { change: Change; version?: string },
): Promise<Outcome> {
  const {
    db,
    servers: { unansweredWrites },
  } = caller.context;
  const names = change.kind === 'modify' ? change.modifications.map(({ attribute }) => attribute) : [];
  const detail = [server.name, ...new Set(names)].join(', ');
  const record = { action: `entry.${change.kind}`, target: change.dn, detail } as const;
  const key = `${caller.account.id} ${server.id} ${comparableDn(change.dn)}`;
  const digest = (): string => createHash('sha256').update(formatChange(change)).digest('base64');
  const unanswered = unansweredWrites.get(key);
  try {
    await send(caller, connection, change, version);
  } catch (error) {
    if (error instanceof ConnectionError) unansweredWrites.set(key, digest());
    if (!(error instanceof LdapError)) throw await auditFailure(caller, record, error);
    const outcome = outcomeOfRefusal(error);
    const isRetry = unanswered !== undefined && unanswered === digest();
    const isThere = (isRetry || outcome.status === 'stale') && (await isInPlace(connection, change));
    if (isRetry && isThere) {
      unansweredWrites.delete(key);
      await audit(db, caller, { ...record, detail: `${detail}, found written after an unanswered attempt` });
      return { ...DONE, isInPlace: true };
    }
    await auditFailure(caller, record, error);
    if (isThere) return { ...outcome, isInPlace: true, message: IN_PLACE };
    return unanswered !== undefined && outcome.status === 'stale'
      ? { ...outcome, message: MAYBE_OWN }
      : outcome;
  }
  unansweredWrites.delete(key);
  await audit(db, caller, record);
  return DONE;
}
