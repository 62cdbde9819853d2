import * as z from 'zod';
import { snapshotHead } from '@/lib/ldap/dataset/dataset-load';
import { csvFormat, formatPage, LDIF_FORMAT, readAhead } from '@/lib/slapd/entries/export';
import { gapsOf, pagesOf } from '@/lib/slapd/entries/listing';
import { snapshotPages } from '@/lib/slapd/entries/snapshot';
import { MAX_DATASET_BYTES } from '@/lib/workspace/limits';
import { audit } from '../audit/audit';
import { requireRole, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import { openConnection, toServiceError, withConnection } from '../servers/connections';
import { uploadDataset } from '../workspaces/datasets';
import type { DatasetSnapshot } from '../workspaces/workspaces';
import { DirectoryView, searchQuery } from './directory-view';

const DEFAULT_COLUMNS = ['objectClass', 'cn', 'uid', 'mail'];

export const exportQuery = searchQuery.extend({ format: z.enum(['ldif', 'csv']).default('ldif') });
export const snapshotBody = z.object({ workspaceId: z.string(), base: z.string().default('') });

/**
 * Holds two pages at a time. A failure after the first page aborts the download, so that it never looks
 * complete.
 */
export async function exportEntries(
  caller: Caller,
  serverId: string,
  query: z.infer<typeof exportQuery>,
): Promise<ReadableStream<Uint8Array>> {
  const connection = await openConnection(caller, serverId);
  const fail = (error: unknown): never => {
    connection.close();
    throw toServiceError(error);
  };
  try {
    const view = await DirectoryView.open(caller, connection);
    const columns = query.columns.length > 0 ? query.columns : DEFAULT_COLUMNS;
    const isCsv = query.format === 'csv';
    const format = isCsv
      ? csvFormat(columns, (entry, column) => view.columnValues(entry, column))
      : LDIF_FORMAT;
    const pages = readAhead(pagesOf(connection, view.searchRequest(query, isCsv ? columns : ['*'])));
    let step = await pages.next();
    await audit(caller.context.db, caller, { action: 'entry.export', target: query.base || 'all databases' });
    return new ReadableStream({
      start: (controller) => controller.enqueue(Buffer.from(format.head)),
      async pull(controller) {
        if (step.done) {
          connection.close();
          return controller.close();
        }
        const entries = step.value.entries.map((entry) => view.exportable(entry));
        const identity =
          step.value.cutOff && (query.as ?? (await connection.whoAmI().catch(() => undefined)));
        controller.enqueue(Buffer.from(formatPage({ ...step.value, entries }, format, identity)));
        step = await pages.next().catch(fail);
      },
      cancel: () => connection.close(),
    });
  } catch (error) {
    return fail(error);
  }
}

/** Replaces a workspace's dataset with the server's entries as stored, operational attributes included. */
export async function takeSnapshot(
  caller: Caller,
  serverId: string,
  { workspaceId, base }: z.infer<typeof snapshotBody>,
): Promise<DatasetSnapshot> {
  requireRole(caller, 'editor');
  const takenAt = new Date().toISOString();
  const chunks: Buffer[] = [];
  const gaps = new Set<string>();
  const { takenAs, name } = await withConnection(caller, serverId, {}, async (connection, server) => {
    const view = await DirectoryView.open(caller, connection);
    let size = 0;
    let entryCount = 0;
    for await (const page of snapshotPages(connection, view.searchRequest(searchQuery.parse({ base }), []))) {
      const chunk = Buffer.from(formatPage(page, LDIF_FORMAT));
      if ((size += chunk.length) > MAX_DATASET_BYTES)
        throw new ServiceError('too-large', 'The directory is too large for a dataset. Give a deeper base.');
      chunks.push(chunk);
      entryCount += page.entries.length;
      for (const gap of gapsOf(page)) gaps.add(gap);
    }
    if (entryCount === 0)
      throw new ServiceError(
        'invalid',
        [
          'The server shows this bind no entries.',
          ...gaps,
          'Use one that may read them, best the rootdn.',
        ].join(' '),
      );
    return { takenAs: await connection.whoAmI(), name: server.name };
  });
  const snapshot = { takenAt, takenAs, complete: gaps.size === 0, gaps: [...gaps] };
  const ldif = Buffer.concat([Buffer.from(snapshotHead(takenAs)), ...chunks]);
  await uploadDataset(caller, workspaceId, `${name}.ldif`, ldif, undefined, snapshot);
  return snapshot;
}
