import * as z from 'zod';
import { isWithin, normalizeDn, type NormalDn } from '@/lib/ldap/dn/normal-dn';
import { filterItems, parseFilter } from '@/lib/ldap/filter/filter';
import { createSchema } from '@/lib/ldap/schema/builtin';
import type { Schema } from '@/lib/ldap/schema/schema';
import { schemaFromSubschema } from '@/lib/ldap/schema/subschema';
import { isSubtypeOf } from '@/lib/ldap/schema/types';
import {
  hashSchemeOf,
  isLoggedSecret,
  isSecretName,
  isSecretType,
  secretUnlessHarmless,
  type SecretTest,
} from '@/lib/ldap/secret-values';
import type { Value } from '@/lib/ldap/value';
import type { Connection } from '@/lib/slapd/connection/connection';
import { proxiedAuthorization } from '@/lib/slapd/connection/controls';
import type { Control, RawAttribute, RawEntry, SearchRequest } from '@/lib/slapd/connection/types';
import { readSubschema } from '@/lib/slapd/subschema';
import { hasRole } from '@/lib/workspace/roles';
import { requireRole, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';

const SCHEMA_KEPT_MS = 60_000;
/** A secret in each form in which the access log repeats one. */
const LOGGED_PASSWORD = 'userPassword:= (userPassword=a)';
const schemas = new WeakMap<Connection, { schema: Schema; until: number }>();

export const entryQuery = z.object({ dn: z.string(), as: z.string().optional() });

export const searchQuery = z.object({
  base: z.string().default(''),
  scope: z.enum(['base', 'one', 'sub']).default('sub'),
  filter: z.string().default('(objectClass=*)'),
  /** Separated by commas or spaces. */
  columns: z
    .string()
    .default('')
    .transform((text) => text.split(/[\s,]+/).filter(Boolean)),
  /** Whom to act as, by proxied authorization. Empty for anonymous. */
  as: z.string().optional(),
});
export type SearchQuery = z.infer<typeof searchQuery>;

/** Applies a console account's role to what it may ask of a server's directory and see in the results. */
export class DirectoryView {
  private readonly isSecretAttribute: SecretTest;
  private readonly isViewer: boolean;

  private constructor(
    private readonly caller: Caller,
    readonly schema: Schema,
  ) {
    this.isViewer = !hasRole(caller.account.role, 'editor');
    // A bind may be unable to read the schema, and a viewer then gets no attribute that it alone defines.
    this.isSecretAttribute = this.isViewer
      ? secretUnlessHarmless(schema)
      : (name) => isSecretName(name) || isSecretType(schema.describeLoosely(name)?.type);
  }

  static async open(caller: Caller, connection: Connection): Promise<DirectoryView> {
    let known = schemas.get(connection);
    if (!known || known.until < Date.now()) {
      const schema = schemaFromSubschema(await readSubschema(connection), createSchema());
      schemas.set(connection, (known = { schema, until: Date.now() + SCHEMA_KEPT_MS }));
    }
    return new DirectoryView(caller, known.schema);
  }

  /** Never fails, since a server may hold DNs that its published schema cannot explain. */
  normalize(dn: string): NormalDn {
    const normal = normalizeDn(dn, this.schema, { allowUnknown: true });
    return normal.ok ? normal.value : (dn.toLowerCase() as NormalDn);
  }

  /** cn=config is for administrators, even where the ordinary bind reaches it. */
  requireAccessTo(dn: string): void {
    if (isWithin(this.normalize(dn), this.normalize('cn=config'))) requireRole(this.caller, 'admin');
  }

  /** Viewers may not use proxied authorization, since a shared bind might become a more privileged identity. */
  proxyControls(as: string | undefined): Control[] {
    if (as === undefined) return [];
    requireRole(this.caller, 'editor');
    return [proxiedAuthorization(as)];
  }

  searchRequest(
    { base, scope, filter: text, as }: SearchQuery,
    attributes: readonly string[],
  ): SearchRequest {
    this.requireAccessTo(base);
    const filter = parseFilter(text);
    if (!filter.ok) throw new ServiceError('invalid', `The filter is malformed. ${filter.error.message}`);
    // A filter on a secret attribute would reveal its value piece by piece.
    const probesSecret = filterItems(filter.value).some(
      ({ attribute }) => !attribute || this.isSecret({ name: attribute, values: [LOGGED_PASSWORD] }),
    );
    if (probesSecret) requireRole(this.caller, 'editor');
    return { base, scope, filter: filter.value, attributes, controls: this.proxyControls(as) };
  }

  isSecret({ name, values }: RawAttribute): boolean {
    const type = this.schema.describeLoosely(name)?.type;
    if (this.isSecretAttribute(name)) return true;
    return values.some(
      (value) =>
        isLoggedSecret(type?.name ?? name, value, this.isSecretAttribute) ||
        (this.isViewer && typeof value === 'string' && hashSchemeOf(value) !== ''),
    );
  }

  withoutSecrets(entry: RawEntry): RawEntry {
    return { ...entry, attributes: entry.attributes.filter((attribute) => !this.isSecret(attribute)) };
  }

  /** Only editors may export passwords and keys. */
  exportable(entry: RawEntry): RawEntry {
    return this.isViewer ? this.withoutSecrets(entry) : entry;
  }

  /** The values for a column. The server may return the attribute under another name, or as subtypes. */
  columnValues({ attributes }: RawEntry, column: string): Value[] {
    const wanted = this.schema.describeLoosely(column);
    return attributes.flatMap(({ name, values }) => {
      const found = this.schema.describeLoosely(name);
      const isWanted =
        found &&
        wanted &&
        isSubtypeOf(found.type, wanted.type) &&
        wanted.options.every((option) => found.options.includes(option));
      return isWanted ? values : [];
    });
  }
}
