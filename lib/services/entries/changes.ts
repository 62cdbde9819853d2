import * as z from 'zod';
import { dnDepth } from '@/lib/ldap/dn/normal-dn';
import { parseChange, type Change } from '@/lib/ldap/ldif/change';
import { parseLdif } from '@/lib/ldap/ldif/read';
import { isStandIn } from '@/lib/ldap/secret-values';
import type { Connection } from '@/lib/slapd/connection/connection';
import { MANAGE_DSA_IT } from '@/lib/slapd/connection/controls';
import { LdapError } from '@/lib/slapd/connection/errors';
import { explainGaps, listEntries } from '@/lib/slapd/entries/listing';
import { outcomeOfRefusal, readVersion, writeChange } from '@/lib/slapd/entries/write';
import { appliedChangeSchema, refusedDeletionSchema } from '../answers/directory';
import type { Infer } from '../answers/schema-for';
import { audit } from '../audit/audit';
import type { Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import { withConnection } from '../servers/connections';
import { applyChange, tryChange } from './apply-change';
import { auditFailure, type WriteRecord } from './audited-write';
import { DirectoryView } from './directory-view';

const MAX_RECORDS = 200;

export const changesBody = z.object({
  /** One LDIF record each. `version` is the `entryCSN` that the entry must still have. */
  changes: z.array(z.object({ ldif: z.string(), version: z.string().optional() })).max(MAX_RECORDS),
  dryRun: z.boolean().default(false),
  continueOnError: z.boolean().default(false),
});
export const subtreeQuery = z.object({ dn: z.string().min(1) });
export const deletionQuery = subtreeQuery.extend({ count: z.coerce.number<number>().int().positive() });

export type AppliedChange = Infer<typeof appliedChangeSchema>;

export const subtreeDeletionSchema = z
  .object({ deleted: z.int(), refusal: refusedDeletionSchema.optional() })
  .meta({ id: 'SubtreeDeletion' });
export type SubtreeDeletion = Infer<typeof subtreeDeletionSchema>;

function readChange(ldif: string): Change {
  const change = parseChange(ldif);
  if (!change.ok) throw new ServiceError('invalid', change.error.message);
  if (/^control:/im.test(ldif.split(/^changetype:/im)[0] ?? '') && /^changetype:/im.test(ldif))
    throw new ServiceError('invalid', 'Records with `control:` lines are not supported.');
  if (parseLdif(ldif).records.some(({ lines }) => lines.some(({ value }) => isStandIn(value))))
    throw new ServiceError(
      'invalid',
      "This record is from a viewer's masked copy, so it would replace a secret with a stand-in. Use the original.",
    );
  return change.value;
}

/** Returns an outcome for each change that was tried. A malformed record refuses all before any is sent. */
export function applyChanges(
  caller: Caller,
  serverId: string,
  { changes, dryRun, continueOnError }: z.infer<typeof changesBody>,
): Promise<{ outcomes: AppliedChange[] }> {
  return withConnection(caller, serverId, { write: true }, async (connection, server) => {
    const view = await DirectoryView.open(caller, connection);
    const steps = changes.map(({ ldif, version }) => ({ change: readChange(ldif), version }));
    for (const { change } of steps) view.requireAccessTo(change.dn);
    const outcomes: AppliedChange[] = [];
    for (const { change, version } of steps) {
      const outcome = await (dryRun
        ? tryChange(connection, view.schema, change, version)
        : applyChange(caller, connection, server, { change, version }));
      const isWritten = (outcome.status === 'done' || outcome.isInPlace) && !dryRun;
      // The change is written, so a failure to read its version must not be reported as its own.
      const next =
        isWritten && version !== undefined
          ? await readVersion(connection, change.dn).catch(() => undefined)
          : undefined;
      outcomes.push({ ...outcome, version: next });
      if (outcome.status !== 'done' && !continueOnError) break;
    }
    return { outcomes };
  });
}

/** Children come before their parents. */
async function listSubtree(caller: Caller, connection: Connection, base: string): Promise<string[]> {
  const view = await DirectoryView.open(caller, connection);
  view.requireAccessTo(base);
  const request = { base, scope: 'sub', attributes: ['1.1'], controls: [MANAGE_DSA_IT] } as const;
  const { entries, gaps } = await listEntries(connection, request);
  if (gaps.length > 0)
    throw new ServiceError(
      'ldap-refused',
      `The entries cannot be counted. ${await explainGaps(connection, gaps)}`,
    );
  return entries
    .map(({ dn }) => ({ dn, depth: dnDepth(view.normalize(dn)) }))
    .sort((a, b) => b.depth - a.depth)
    .map(({ dn }) => dn);
}

export function countSubtree(caller: Caller, serverId: string, dn: string): Promise<{ count: number }> {
  return withConnection(caller, serverId, {}, async (connection) => ({
    count: (await listSubtree(caller, connection, dn)).length,
  }));
}

/** Deletes nothing unless the subtree still has `count` entries, and stops at the first refusal. */
export function deleteSubtree(
  caller: Caller,
  serverId: string,
  { dn, count }: z.infer<typeof deletionQuery>,
): Promise<SubtreeDeletion> {
  return withConnection(caller, serverId, { write: true }, async (connection, server) => {
    const dns = await listSubtree(caller, connection, dn);
    if (dns.length !== count)
      throw new ServiceError(
        'conflict',
        `The count is now ${dns.length}, not ${count}. Nothing was deleted.`,
      );
    let deleted = 0;
    const record = (): WriteRecord => ({
      action: 'entry.delete',
      target: dn,
      detail: `${server.name}, ${deleted} of ${count} entries`,
    });
    for (const each of dns) {
      try {
        await writeChange(connection, { kind: 'delete', dn: each });
      } catch (error) {
        const failure = await auditFailure(caller, record(), error);
        if (failure instanceof LdapError)
          return { deleted, refusal: { ...outcomeOfRefusal(failure), dn: each } };
        throw failure;
      }
      deleted++;
    }
    await audit(caller.context.db, caller, record());
    return { deleted };
  });
}
