// Traffic: the digest of a log, as a workspace stores it. Each later release must read every version of it.
import * as z from 'zod';
import { DEREF_MODES } from '@/lib/ldap/dataset/aliases';
import { scopeSchema } from '@/lib/simulator/questions';
import { MAX_LINE_LENGTH } from './limits';

export const REQUEST_KINDS = [
  'bind',
  'search',
  'compare',
  'add',
  'modify',
  'rename',
  'delete',
  'password',
  'extended',
] as const;

const count = z.int().min(0);
const text = z.string().max(MAX_LINE_LENGTH);
const time = z.int().min(0).max(8e15).describe('In milliseconds since 1970.');

const connectionSchema = z.object({
  address: text
    .optional()
    .describe('Such as `10.0.0.7`, `[::1]` or `/run/slapd/ldapi`. Missing if the log does not show it.'),
  listener: text.optional().describe('The address that slapd took it on, such as `IP=0.0.0.0:389`.'),
  tlsSsf: count.optional(),
  saslSsf: count.optional(),
  bind: z.enum(['simple', 'sasl', 'failed', 'none']).optional().describe('How the client had bound.'),
  sasl: z.object({ mechanism: text, user: text }).optional().describe('The name before it was mapped.'),
});

const sampleSchema = z.object({
  count: count.describe('How often this very request was logged with this result.'),
  as: text
    .optional()
    .describe('Whose rights applied. Empty for anonymous, missing if the log does not show it.'),
  realDn: text.optional().describe('Who had bound, if the request acted as somebody else.'),
  connection: connectionSchema,
  dn: text.describe('The entry, the base of a search, or the name of a bind.'),
  filter: text.optional(),
  result: z.int().optional().describe('Missing if the log has none, as for a search that never ends.'),
  entries: count.optional(),
  afterPageOf: count
    .optional()
    .describe('The connection had just made the same search and got this many entries, as in paging.'),
  lacks: z
    .enum(['filter', 'attributes', 'secret'])
    .optional()
    .describe('What a cut line lost, or that a secret was dropped from the filter.'),
  pageSize: count.optional().describe('Only an accesslog shows it.'),
  value: text.optional().describe('The value compared. Only an accesslog shows it.'),
  change: text.optional().describe('The change as LDIF. Only an accesslog shows it.'),
});

const shapeSchema = z.object({
  kind: z.enum(REQUEST_KINDS),
  target: text.describe('The entry or the base, with `…` for a name that varies.'),
  scope: scopeSchema.optional(),
  deref: z.enum(DEREF_MODES).optional(),
  filter: text.optional().describe('With `…` for each value. Missing if the line was cut.'),
  attributes: z.array(text).describe('Those asked for, compared or modified.'),
  oid: text.optional().describe('Of an extended operation.'),
  count,
  results: z.array(z.object({ code: z.int(), count })),
  entries: count.describe('How many all of them returned.'),
  timed: count.describe('How many have a duration. slapd 2.4 logs none.'),
  seconds: z.number().min(0).describe('Their durations together.'),
  slowest: z.number().min(0),
  samples: z.array(sampleSchema).describe('Their counts add up to `count` if no value was left out.'),
});

const clientSchema = z.object({
  id: text,
  type: z
    .enum(['account', 'anonymous', 'logins', 'people', 'unknown'])
    .describe(
      '`logins` is all who only bind, `people` the many light users below one entry, and `unknown` connections whose bind is not in the log.',
    ),
  dn: text.describe('The bind DN of an account, or the entry above the people. Otherwise empty.'),
  name: text.describe('What sentences call it, such as `cn=postfix`.'),
  identities: count.describe('How many DNs it stands for.'),
  requests: count,
  addresses: z.array(z.object({ address: text, count })).describe('The busiest first.'),
  fromOtherAddresses: count.describe('Requests from further addresses, or from none that the log shows.'),
  unprotectedPasswords: count.describe('Passwords sent over TCP without TLS.'),
  timeline: z.array(count).describe("Requests in each step of the traffic's timeline."),
  shapes: z.array(shapeSchema).describe('Its kinds of request, the most frequent first.'),
});

export const trafficSchema = z
  .object({
    version: z.literal(1),
    sources: z.array(z.string().max(500)).describe('The names of the files, or of the server.'),
    lines: z.object({
      used: count,
      skipped: count.describe('Not about a request.'),
      incomplete: count.describe('Of a request whose start or end is missing.'),
    }),
    requests: count,
    leftOut: count.describe('Requests past the limit on kinds of request. No client lists them.'),
    timeline: z
      .object({ start: time, stepSeconds: z.int().min(1), first: time, last: time })
      .optional()
      .describe('Missing if no line has a time. A time without a zone is taken as UTC.'),
    notes: z.array(z.string().max(1000)).describe('What was left out or assumed in reading.'),
    isMasked: z.boolean().optional().describe("A viewer's copy, which has no samples."),
    clients: z.array(clientSchema).describe('The busiest first.'),
  })
  .meta({ id: 'Traffic' });

export type RequestKind = (typeof REQUEST_KINDS)[number];
export type LoggedConnection = z.infer<typeof connectionSchema>;
export type Sample = z.infer<typeof sampleSchema>;
export type RequestShape = z.infer<typeof shapeSchema>;
export type ShapeFacts = Pick<
  RequestShape,
  'kind' | 'target' | 'scope' | 'deref' | 'filter' | 'attributes' | 'oid'
>;
export type TrafficClient = z.infer<typeof clientSchema>;
export type Traffic = z.infer<typeof trafficSchema>;

/** One request of a stats log or an accesslog, as the digest takes it. It may still hold a secret. */
export interface TrafficRequest
  extends Omit<Sample, 'count'>, Pick<RequestShape, 'kind' | 'scope' | 'deref' | 'attributes' | 'oid'> {
  /** The connection's number, and the request's own within it. */
  readonly conn: number;
  readonly op: number;
  /** In milliseconds since 1970. */
  readonly time?: number;
  readonly seconds?: number;
}
