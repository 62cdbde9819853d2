import * as z from 'zod';
import { countOf } from '@/lib/base/plural';
import type { Connection } from '@/lib/slapd/connection/connection';
import { findAccesslogs, readAccesslog } from '@/lib/slapd/entries/accesslog';
import { LOGOPS } from '@/lib/traffic/accesslog/accesslog-records';
import { DigestBuilder } from '@/lib/traffic/digest/digest';
import { strings, type Infer } from '../answers/schema-for';
import { requireRole, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import { withConnection } from '../servers/connections';
import { dnQuery } from '../validate';
import { uploadTraffic } from '../workspaces/traffic';
import { readWorkspace, workspaceSummarySchema } from '../workspaces/workspaces';

const DAY_MS = 24 * 60 * 60 * 1000;
const NO_ACCESSLOG = [
  'This bind sees no accesslog on the server. If there is one, give its DN.',
  'To start one, add `moduleload accesslog` and a database with `suffix cn=accesslog` and a `rootdn`.',
  `Then give the database to be logged \`overlay accesslog\`, \`logdb cn=accesslog\`, \`${LOGOPS}\` and \`logpurge 07+00:00 01+00:00\`.`,
  'A stats log needs none of this, and shows more.',
].join(' ');

export const takeTrafficBody = z.object({
  workspaceId: z.string(),
  base: dnQuery.shape.dn
    .optional()
    .describe('The DN of the log. By default, every log that the server shows.'),
  days: z.int().min(1).max(3650).optional().describe('Only the requests of the last days.'),
});
type TakeTrafficBody = z.infer<typeof takeTrafficBody>;

export const takenTrafficSchema = z
  .object({
    workspace: workspaceSummarySchema,
    logs: strings.describe('The DNs of the accesslog databases.'),
    takenAs: z.string().describe('Empty for anonymous.'),
    complete: z
      .boolean()
      .describe('Nothing is known to be missing. Records that access rules hide cannot be known.'),
    gaps: strings,
  })
  .meta({ id: 'TakenTraffic' });
type TakenTraffic = Infer<typeof takenTrafficSchema>;

async function readLogs(
  connection: Connection,
  digest: DigestBuilder,
  { base, days }: TakeTrafficBody,
  signal?: AbortSignal,
): Promise<Omit<TakenTraffic, 'workspace'>> {
  const logs = base ? [base] : await findAccesslogs(connection);
  if (logs.length === 0) throw new ServiceError('invalid', NO_ACCESSLOG);
  const since = days && Date.now() - days * DAY_MS;
  const gaps: string[] = [];
  for (const log of logs) gaps.push(...(await readAccesslog(connection, log, digest, { since, signal })));
  return { logs, takenAs: await connection.whoAmI(), complete: gaps.length === 0, gaps };
}

function noRequests({ logs, gaps }: Omit<TakenTraffic, 'workspace'>, days: number | undefined): ServiceError {
  const names = logs.map((log) => `\`${log}\``).join(' and ');
  const period = days ? ` of the last ${countOf(days, 'day')}` : '';
  const advice = gaps.length > 0 ? gaps.join(' ') : `Check that the overlay has \`${LOGOPS}\`.`;
  return new ServiceError(
    'invalid',
    `This bind sees no requests${period} in ${names}. ${advice} The log's rootdn may read all of it.`,
  );
}

/** Replaces a workspace's traffic with what the server's accesslog holds. It only reads from the server. */
export async function takeTraffic(
  caller: Caller,
  serverId: string,
  body: TakeTrafficBody,
  signal?: AbortSignal,
): Promise<TakenTraffic> {
  requireRole(caller, 'editor');
  await readWorkspace(caller.context.db, body.workspaceId);
  const digest = new DigestBuilder();
  const { name, ...reading } = await withConnection(caller, serverId, {}, async (connection, server) => ({
    name: server.name,
    ...(await readLogs(connection, digest, body, signal)),
  })).catch((error: unknown) => {
    throw signal?.aborted ? new ServiceError('invalid', 'The reading was cancelled.') : error;
  });
  for (const gap of reading.gaps) digest.note(gap.slice(0, 1000));
  digest.note(
    `It was read as ${reading.takenAs.slice(0, 500) || 'anonymous'}. Records that the access rules hide are missing, and each record counts as one line.`,
  );
  const traffic = digest.finish([`Accesslog of ${name}`]);
  if (traffic.requests === 0) throw noRequests(reading, body.days);
  const json = Buffer.from(JSON.stringify(traffic));
  return { ...reading, workspace: await uploadTraffic(caller, body.workspaceId, json, signal) };
}
