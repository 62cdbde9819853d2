import { setImmediate as letOthersRun } from 'node:timers/promises';
import * as z from 'zod';
import { csvLines } from '@/lib/base/csv';
import type { Db } from '@/lib/store/store';
import { timestamp, type Infer } from '../answers/schema-for';
import { requireRole, type Caller } from '../auth/caller';
import { streamOf, type ByteStream } from '../streams';

const PAGE_SIZE = 100;
const EXPORT_PAGE_SIZE = 500;
const COLUMNS = ['id', 'createdAt', 'actor', 'address', 'action', 'target', 'detail', 'workspaceId'] as const;
const SEARCHED = ['actor', 'address', 'action', 'target', 'detail'] as const;

const auditEventSchema = z
  .object({
    id: z.int(),
    createdAt: timestamp,
    actor: z.string(),
    address: z.string().nullable(),
    action: z.string(),
    target: z.string(),
    detail: z.string(),
    workspaceId: z.string().nullable(),
  })
  .meta({ id: 'AuditEvent' });
export type AuditEvent = Infer<typeof auditEventSchema>;

export const auditPageSchema = z
  .object({
    events: z.array(auditEventSchema),
    next: z.int().optional().describe('The `before` of the next page, if there is one.'),
  })
  .meta({ id: 'AuditPage' });
export type AuditPage = Infer<typeof auditPageSchema>;

const time = z.iso.datetime({ offset: true }).optional();
const auditFilter = z.object({
  search: z
    .string()
    .max(200)
    .optional()
    .describe('Text in the actor, the address, the action, the target or the detail.'),
  actor: z.string().max(200).optional(),
  action: z.string().max(200).optional().describe('An action, or its start, such as `revision.`'),
  since: time,
  until: time,
});
export const auditQuery = auditFilter.extend({
  before: z.coerce.number<number>().int().positive().optional(),
});
export const auditExportQuery = auditFilter.extend({ format: z.enum(['csv', 'jsonl']).default('csv') });

/** SQLite takes `%` and `_` for wildcards, and knows the case of ASCII only. So it finds too much, and this sifts that. */
function isMatch(event: AuditEvent, search: string, action: string): boolean {
  return (
    event.action.startsWith(action.toLowerCase()) &&
    SEARCHED.some((column) => event[column]?.toLowerCase().includes(search.toLowerCase()))
  );
}

async function readPage(db: Db, query: z.infer<typeof auditQuery>, size: number): Promise<AuditPage> {
  const { search = '', action = '', actor, since, until } = query;
  const pattern = search.trim().replace(/\P{ASCII}/gu, '_');
  const where = {
    actor,
    action: { startsWith: action },
    createdAt: { gte: since && new Date(since), lte: until && new Date(until) },
    OR: pattern ? SEARCHED.map((column) => ({ [column]: { contains: pattern } })) : undefined,
  };
  const found: AuditEvent[] = [];
  for (let before = query.before; found.length <= size; await letOthersRun()) {
    const rows = await db.auditEvent.findMany({
      where: { ...where, id: { lt: before } },
      orderBy: { id: 'desc' },
      take: size + 1,
    });
    const events = rows.map((row) => ({ ...row, createdAt: row.createdAt.toISOString() }));
    found.push(...events.filter((event) => isMatch(event, search.trim(), action)));
    if (rows.length <= size) break;
    before = rows.at(-1)?.id;
  }
  const events = found.slice(0, size);
  return { events, next: found.length > size ? events.at(-1)?.id : undefined };
}

export function listAuditEvents(caller: Caller, query: z.infer<typeof auditQuery>): Promise<AuditPage> {
  requireRole(caller, 'admin');
  return readPage(caller.context.db, query, PAGE_SIZE);
}

async function* exportLines(
  db: Db,
  { format, ...filter }: z.infer<typeof auditExportQuery>,
): AsyncGenerator<string> {
  if (format === 'csv') yield `\uFEFF${csvLines([COLUMNS])}`;
  let before: number | undefined;
  do {
    const { events, next } = await readPage(db, { ...filter, before }, EXPORT_PAGE_SIZE);
    yield format === 'csv'
      ? csvLines(events.map((event) => COLUMNS.map((column) => String(event[column] ?? ''))))
      : events.map((event) => `${JSON.stringify(event)}\n`).join('');
    before = next;
    await letOthersRun();
  } while (before !== undefined);
}

export function exportAuditEvents(caller: Caller, query: z.infer<typeof auditExportQuery>): ByteStream {
  requireRole(caller, 'admin');
  return streamOf(exportLines(caller.context.db, query));
}
