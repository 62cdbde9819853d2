// Resolves the DNs and attribute names of a question.
import { memoize } from '@/lib/base/memo';
import { parseDn } from '@/lib/ldap/dn/dn';
import { type NormalDn, dnForms } from '@/lib/ldap/dn/normal-dn';
import type { JsonValue } from '@/lib/ldap/json-value';
import type { Parsed } from '@/lib/ldap/parsed';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { type Value, fromBase64 } from '@/lib/ldap/value';
import type { Requester, TargetEntry } from './access/request';
import { DEFAULT_CONNECTION } from './connection';
import { unseenDefinitions } from './missing-definitions';
import { builtInEntryOf, frontendEntry, isBuiltInDatabase } from './operations/built-in/entries';
import { BadQuestion, type ConnectionInput } from './questions';
import type { SimulatedServer } from './simulated-server';
import { Unknown } from './truth';

export function orBadQuestion<T>(field: string, parsed: Parsed<T>): T {
  if (parsed.ok) return parsed.value;
  throw new BadQuestion(field, parsed.error.message, parsed.error.start, parsed.error.end);
}

/** A DN that is well formed goes to the operation as it is: slapd has a result code for one that the schema refuses. */
export function requireWellFormedDn(field: string, dn: string): string {
  orBadQuestion(field, parseDn(dn));
  return dn;
}

export function bytesOf(value: JsonValue): Value {
  return typeof value === 'string' ? value : (fromBase64(value.base64) ?? '');
}

export function optionalBytes(value: JsonValue | undefined): Value | undefined {
  return value === undefined ? undefined : bytesOf(value);
}

export class QuestionResolver {
  /** With a schema file missing, a name that we do not know may be perfectly good. */
  private readonly isSchemaIncomplete: boolean;
  private readonly forms = memoize((text: string) =>
    dnForms(text, this.server.schema, { allowUnknown: this.isSchemaIncomplete }),
  );

  constructor(private readonly server: SimulatedServer) {
    this.isSchemaIncomplete = !!unseenDefinitions(server.config);
  }

  dn(field: string, text: string): NormalDn {
    return (
      this.server.dataset.get(text as NormalDn)?.normalDn ?? orBadQuestion(field, this.forms(text)).normal
    );
  }

  requester(as: string, connection?: ConnectionInput, operation?: string): Requester {
    const dn = this.dn('as', as);
    const realDn = connection?.realDn === undefined ? dn : this.dn('connection.realDn', connection.realDn);
    return { dn, realDn, connection: connection ?? DEFAULT_CONNECTION, operation };
  }

  attribute(name: string): AttributeDescription {
    const { schema } = this.server;
    return (
      schema.describe(name) ??
      ((this.isSchemaIncomplete && schema.describeLoosely(name)) ||
        orBadQuestion('attribute', schema.parseDescription(name)))
    );
  }

  /** The entry from the dataset, or one of which only the DN is known. */
  entry(text: string): TargetEntry {
    const { server } = this;
    const normalDn = this.dn('entry', text);
    const stored = frontendEntry(server, normalDn) ?? server.dataset.get(normalDn);
    if (stored) return stored;
    const database = server.databaseOf(normalDn);
    const builtIn = database && isBuiltInDatabase(database) ? builtInEntryOf(database, normalDn) : undefined;
    if (builtIn && !builtIn.unknownExistence) return builtIn;
    const dn = orBadQuestion('entry', this.forms(text)).pretty;
    return {
      dn,
      normalDn,
      attributes: [],
      unknownContents: new Unknown(`A rule depends on what ${dn} holds, and the dataset has no such entry.`),
    };
  }
}
