import * as z from 'zod';
import { describeAttribute } from '@/lib/ldap/dataset/directory';
import { toJsonValue } from '@/lib/ldap/json-value';
import type { Subschema } from '@/lib/ldap/schema/subschema';
import { MANAGE_DSA_IT } from '@/lib/slapd/connection/controls';
import { textOf, textsOf } from '@/lib/slapd/connection/raw-entry';
import { explainGaps, listEntries } from '@/lib/slapd/entries/listing';
import { readSubschema } from '@/lib/slapd/subschema';
import { attributeSchema, entryRowSchema, normalDnSchema } from '../answers/directory';
import { strings, type Infer } from '../answers/schema-for';
import type { Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import { withConnection } from '../servers/connections';
import { DirectoryView, searchQuery, type entryQuery } from './directory-view';

const MAX_ROWS = 200_000;
const VALUES_IN_A_CELL = 5;
const FIRST_ID = 10_000;
/** The ids of `nobody` and those next to it are skipped when looking for the highest one in use. */
const RESERVED_IDS = new Set([65_533, 65_534, 65_535, 4_294_967_294, 4_294_967_295]);

export const listQuery = searchQuery.extend({
  limit: z.coerce.number<number>().int().positive().max(MAX_ROWS).default(400),
});
export const nextIdQuery = z.object({ attribute: z.enum(['uidNumber', 'gidNumber']) });

export const entryListSchema = z
  .object({
    nodes: z.array(entryRowSchema),
    hasMore: z.boolean(),
    gaps: strings.describe('Why entries may be missing.'),
  })
  .meta({ id: 'EntryList' });
export type EntryList = Infer<typeof entryListSchema>;

export const entrySchema = z
  .object({
    dn: z.string(),
    normalDn: normalDnSchema,
    version: z.string().optional().describe('Its `entryCSN`, if that can be read.'),
    attributes: z.array(attributeSchema),
  })
  .meta({ id: 'Entry' });
export type JsonEntry = Infer<typeof entrySchema>;

export function getSubschema(caller: Caller, serverId: string): Promise<Subschema> {
  return withConnection(caller, serverId, {}, readSubschema);
}

export function searchEntries(
  caller: Caller,
  serverId: string,
  query: z.infer<typeof listQuery>,
): Promise<EntryList> {
  return withConnection(caller, serverId, {}, async (connection) => {
    const view = await DirectoryView.open(caller, connection);
    const request = view.searchRequest(query, ['objectClass', 'hasSubordinates', ...query.columns]);
    const controls = [...(request.controls ?? []), MANAGE_DSA_IT];
    // The tree shows referral entries themselves; ManageDsaIT would also turn off dynamic groups in a search.
    const asked = query.scope === 'one' ? { ...request, controls } : request;
    const { entries, ...rest } = await listEntries(connection, asked, query.limit);
    const nodes = entries.map((entry) => ({
      dn: entry.dn,
      normalDn: view.normalize(entry.dn),
      objectClasses: textsOf(entry, 'objectClass'),
      hasChildren: textOf(entry, 'hasSubordinates') !== 'FALSE',
      cells: query.columns.map((column) => {
        const values = view.columnValues(view.withoutSecrets(entry), column);
        const shown = values.slice(0, VALUES_IN_A_CELL).map((v) => (typeof v === 'string' ? v : '(binary)'));
        return shown.join(', ') + (values.length > VALUES_IN_A_CELL ? ', …' : '');
      }),
    }));
    return { nodes, ...rest };
  });
}

/** Each secret value is replaced by an empty one. */
export function readEntry(
  caller: Caller,
  serverId: string,
  { dn, as }: z.infer<typeof entryQuery>,
): Promise<JsonEntry> {
  return withConnection(caller, serverId, {}, async (connection) => {
    const view = await DirectoryView.open(caller, connection);
    view.requireAccessTo(dn);
    const entry = await connection.read(dn, ['*', '+'], [MANAGE_DSA_IT, ...view.proxyControls(as)]);
    if (!entry)
      throw new ServiceError('not-found', 'The entry does not exist, or this identity may not see it.');
    const attributes = entry.attributes.map((attribute) => {
      const { name, values } = attribute;
      const secret = view.isSecret(attribute);
      return {
        ...describeAttribute(name, view.schema.describeLoosely(name)?.type),
        secret,
        values: values.map((value) => (secret ? '' : toJsonValue(value))),
      };
    });
    return {
      dn: entry.dn,
      normalDn: view.normalize(entry.dn),
      version: textOf(entry, 'entryCSN'),
      attributes,
    };
  });
}

export function nextFreeId(
  caller: Caller,
  serverId: string,
  { attribute }: z.infer<typeof nextIdQuery>,
): Promise<{ next: number }> {
  return withConnection(caller, serverId, {}, async (connection) => {
    const request = { base: '', scope: 'sub', filter: `(${attribute}=*)`, attributes: [attribute] } as const;
    const { entries, gaps } = await listEntries(connection, request);
    if (gaps.length > 0)
      throw new ServiceError(
        'ldap-refused',
        `The next free ${attribute} is not known. ${await explainGaps(connection, gaps)}`,
      );
    const used = entries.map((entry) => Number(textOf(entry, attribute) ?? 0));
    let next = used.reduce((free, id) => (RESERVED_IDS.has(id) ? free : Math.max(free, id + 1)), FIRST_ID);
    while (RESERVED_IDS.has(next)) next++;
    return { next };
  });
}
