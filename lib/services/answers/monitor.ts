// Schemas of the answers that come from a server's cn=Monitor.
import * as z from 'zod';
import type { ReplicaSet } from '@/lib/monitor/replication';
import {
  OPERATIONS,
  type ConsumerLink,
  type DatabaseStatus,
  type MonitorStatus,
  type Sample,
} from '@/lib/monitor/types';
import type { ClientList } from '@/lib/slapd/monitor/monitor';
import { schemaFor, strings } from './schema-for';

const time = z.number().describe('Milliseconds since 1970.');

const total = z.enum([...OPERATIONS, 'connectionsOpened', 'bytesSent']);
const gauge = z.enum([
  'connections',
  'threadsMax',
  'threadsActive',
  'threadsPending',
  'readWaiters',
  'writeWaiters',
]);

export const monitorSampleSchema = schemaFor<Sample>('MonitorSample')(
  z.object({
    at: time,
    startedAt: time.optional(),
    totals: z.partialRecord(total, z.number()).describe('Counts since the server started.'),
    gauges: z.partialRecord(gauge, z.number()).describe('Counts at that moment.'),
  }),
);

const consumerLinkSchema = schemaFor<ConsumerLink>('ConsumerLink')(
  z
    .object({
      name: z.string(),
      providers: strings,
      isConnected: z.boolean(),
      phase: z.string(),
      lastAttempt: time.optional(),
      lastContact: time.optional(),
      nextAttempt: time.optional(),
    })
    .describe('The state of one `syncrepl` directive.'),
);

const databaseStatusSchema = schemaFor<DatabaseStatus>('DatabaseStatus')(
  z.object({
    name: z.string(),
    type: z.string(),
    suffixes: strings,
    overlays: strings,
    isReadOnly: z.boolean(),
    isShadow: z.boolean(),
    entries: z.number().optional(),
    pages: z.object({ max: z.number(), used: z.number(), free: z.number() }).optional(),
    links: z.array(consumerLinkSchema),
  }),
);

const anyStatus = z.object({ at: time, certificateExpiresAt: time.optional() });

export const monitorStatusSchema = schemaFor<MonitorStatus>('MonitorStatus')(
  z.union([
    anyStatus.extend({
      state: z.literal('readable'),
      version: z.string().optional(),
      uptimeSeconds: z.number().optional(),
      sample: monitorSampleSchema,
      databases: z.array(databaseStatusSchema),
      isCutOff: z.boolean().describe('A limit of the server hid a part.'),
    }),
    anyStatus.extend({ state: z.enum(['missing', 'denied']), boundAs: z.string() }),
  ]),
);

export const clientListSchema = schemaFor<ClientList>('ClientList')(
  z.object({
    clients: z.array(
      z.object({
        number: z.number(),
        dn: z.string().describe('Empty for anonymous.'),
        peer: z.string(),
        listener: z.string(),
        openedAt: time.optional(),
        activeAt: time.optional(),
        completed: z.number().optional(),
        executing: z.number().optional(),
        pending: z.number().optional(),
      }),
    ),
    isCutOff: z.boolean().describe('A limit of the server hid a part.'),
  }),
);

const position = z.object({ changedAt: time, isNewest: z.boolean(), lagMs: z.number() });

const replicaSchema = schemaFor<ReplicaSet['members'][number]>('Replica')(
  z.object({
    id: z.string(),
    name: z.string(),
    isProvider: z.boolean(),
    isConsumer: z.boolean(),
    links: z.array(consumerLinkSchema).optional(),
    positions: z.record(z.templateLiteral([z.int()]), position).describe('By `serverID`.'),
  }),
);

export const replicaSetSchema = schemaFor<ReplicaSet>('ReplicaSet')(
  z.object({ suffix: z.string(), serverIds: z.array(z.int()), members: z.array(replicaSchema) }),
);
