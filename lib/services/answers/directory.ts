// Schemas of the answers that hold a server's entries and LDAP schema.
import * as z from 'zod';
import type { DirectoryAttribute, DirectoryNode } from '@/lib/ldap/dataset/directory';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { JsonValue } from '@/lib/ldap/json-value';
import type { OutlineElement } from '@/lib/ldap/schema/outline';
import type { Subschema } from '@/lib/ldap/schema/subschema';
import type { CutOff } from '@/lib/slapd/connection/types';
import type { EntryHistory } from '@/lib/slapd/entries/entry-history';
import type { ChangeOutcome } from '@/lib/slapd/entries/write';
import { schemaFor, strings, typedString } from './schema-for';

export const normalDnSchema = typedString<NormalDn>().describe('The DN as `slapdn -N` prints it.');

export const jsonValueSchema = schemaFor<JsonValue>('AttributeValue')(
  z.union([z.string(), z.object({ base64: z.string() })]).describe('A string if the bytes are valid UTF-8.'),
);

export const cutOffSchema = schemaFor<CutOff>('CutOff')(
  z
    .enum(['requested', 'size', 'time', 'administrative'])
    .describe("The limit that ended a search: the console's own (`requested`), or one of the server."),
);

export const entryRowSchema = schemaFor<DirectoryNode & { cells: readonly string[] }>('EntryRow')(
  z.object({
    dn: z.string(),
    normalDn: normalDnSchema,
    objectClasses: strings,
    hasChildren: z.boolean(),
    childCount: z.int().optional(),
    cells: strings.describe('A short text for each of the `columns` that were asked for.'),
  }),
);

type JsonAttribute = Omit<DirectoryAttribute, 'values'> & { readonly values: readonly JsonValue[] };

export const attributeSchema = schemaFor<JsonAttribute>('Attribute')(
  z.object({
    name: z.string(),
    values: z.array(jsonValueSchema),
    operational: z.boolean(),
    unknown: z.boolean().describe("The server's schema lacks it."),
    holdsDns: z.boolean(),
    secret: z.boolean().describe('Its values are passwords or keys, and each is sent as an empty string.'),
  }),
);

const changeOutcomeFields = {
  status: z
    .enum(['done', 'refused', 'stale'])
    .describe('`stale`: the entry no longer has the given version.'),
  code: z.int().describe('The LDAP result code.'),
  message: z.string().optional(),
  referredTo: z
    .string()
    .optional()
    .describe('The URL of the server that takes this change, if one was named.'),
};

export const appliedChangeSchema = schemaFor<
  ChangeOutcome & { readonly version?: string; readonly isInPlace?: boolean }
>('AppliedChange')(
  z.object({
    ...changeOutcomeFields,
    version: z.string().optional().describe("The entry's new version, if the change gave the old one."),
    isInPlace: z.boolean().optional().describe('The entry had this change already, so nothing was written.'),
  }),
);

export const refusedDeletionSchema = schemaFor<ChangeOutcome & { readonly dn: string }>('RefusedDeletion')(
  z.object({ ...changeOutcomeFields, dn: z.string() }),
);

export const entryHistorySchema = schemaFor<EntryHistory>('EntryHistory')(
  z.object({
    log: z.string().describe('The suffix of the access log.'),
    isReadable: z.boolean(),
    events: z
      .array(
        z.object({
          at: z.string(),
          by: z.string().describe('Empty for anonymous.'),
          type: z.string().describe('`add`, `modify`, `modrdn` or `delete`.'),
          attributes: strings,
          newRdn: z.string().optional(),
          result: z.int(),
        }),
      )
      .describe('The newest first.'),
    cutOff: cutOffSchema.optional(),
  }),
);

export const subschemaSchema = schemaFor<Subschema>('Subschema')(
  z.object({
    ldapSyntaxes: strings,
    attributeTypes: strings,
    objectClasses: strings,
    dITContentRules: strings,
  }),
);

const elementKind = z.enum(['class', 'attribute', 'rule', 'syntax']);

export const outlineElementSchema = schemaFor<OutlineElement>('SchemaElement')(
  z.object({
    kind: elementKind,
    name: z.string(),
    aliases: strings,
    oid: z.string(),
    description: z.string().optional(),
    traits: strings,
    relations: z.array(z.object({ title: z.string(), kind: elementKind, names: strings })),
  }),
);
