import { X509Certificate } from 'node:crypto';
import * as z from 'zod';
import { parseDn } from '@/lib/ldap/dn/dn';
import { parseAddress } from '@/lib/slapd/connection/address';
import { ROLES } from '@/lib/workspace/roles';
import { schemaFor } from '../answers/schema-for';
import { shortText } from '../validate';

const MAX_PEM_LENGTH = 500_000;

function isCertificate(pem: string): boolean {
  try {
    return new X509Certificate(pem).raw.length > 0;
  } catch {
    return false;
  }
}

function certificate(what: string): z.ZodDefault<z.ZodString> {
  return z
    .string()
    .trim()
    .max(MAX_PEM_LENGTH)
    .refine((pem) => !pem.includes('PRIVATE KEY'), `The ${what} holds a private key. Give certificates only.`)
    .refine((pem) => pem === '' || isCertificate(pem), `The ${what} is not a certificate in PEM form.`)
    .default('');
}

const url = shortText('URL', 500).superRefine((text, context) => {
  const address = parseAddress(text);
  if (!address.ok) context.addIssue(address.error.message);
  else if (address.value.scheme !== 'ldapi' && address.value.host.includes('@'))
    context.addIssue('A URL holds no login. Give it as the bind.');
});

const anonymous = z.object({ kind: z.literal('anonymous') });
const simple = z.object({
  kind: z.literal('simple'),
  dn: shortText('DN to bind as', 2000).refine(
    (dn) => parseDn(dn).ok,
    'Bind as a full DN, such as cn=admin,dc=example,dc=com.',
  ),
  password: z.string().max(1000).default(''),
});
const external = z.object({
  kind: z.literal('external'),
  certificate: certificate('client certificate'),
  key: z.string().trim().max(MAX_PEM_LENGTH).default(''),
});

/** When settings are changed, an empty password or key keeps the saved one. */
const savedBind = z.discriminatedUnion('kind', [anonymous, simple, external]);

/** EXTERNAL is not allowed: over a socket it would give the console's own identity to anybody. */
export const personalBind = z.discriminatedUnion('kind', [
  anonymous,
  simple.extend({ password: z.string().min(1, 'Give a password.').max(1000) }),
]);

export const againQuery = z.object({
  again: z
    .stringbool()
    .optional()
    .describe('Sends a password even if the server has refused it. Each failure counts towards a lockout.'),
});

export const serverInput = z
  .object({
    name: shortText('name', 100),
    url,
    startTls: z.boolean().default(false),
    ca: certificate('CA'),
    timeoutSeconds: z.int().min(1).max(600).default(15),
    readOnly: z.boolean().default(false),
    bind: savedBind.nullable().default(null),
    configBind: savedBind.nullable().default(null),
    bindRole: z.enum(ROLES).default('admin'),
    workspaceId: z.string().nullable().default(null),
  })
  .refine(
    ({ url, startTls }) => !(startTls && /^ldaps:/i.test(url)),
    'An ldaps:// URL is encrypted already. Turn StartTLS off.',
  );

export type ServerBind = z.infer<typeof savedBind>;
export type ServerInput = z.infer<typeof serverInput>;

const shownBind = z
  .union([
    anonymous,
    z.object({ kind: z.literal('simple'), dn: z.string(), password: z.string() }),
    z.object({ kind: z.literal('external'), certificate: z.string(), key: z.string() }),
  ])
  .nullable()
  .describe('Its password or key is always empty.');

/** The answer has every field of the input, and promises none of its limits. */
export const serverSettingsSchema = schemaFor<ServerInput>('ServerSettings')(
  z.object({
    name: z.string(),
    url: z.string(),
    startTls: z.boolean(),
    ca: z.string(),
    timeoutSeconds: z.int(),
    readOnly: z.boolean(),
    bind: shownBind,
    configBind: shownBind,
    bindRole: z.enum(ROLES),
    workspaceId: z.string().nullable(),
  }),
);
