import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { parentDn, ROOT_DN, type NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Attribute, Entry } from '@/lib/ldap/entry';
import { formatEntry } from '@/lib/ldap/ldif/write';
import type { Schema } from '@/lib/ldap/schema/schema';
import { isSecretType } from '@/lib/ldap/secret-values';
import { selectDatabase } from '../model/select';
import type { Config, Database } from '../model/types';
import type { SandboxNote } from './notes';

/** slapd works these out for each search. */
const COMPUTED = ['entryDN', 'hasSubordinates', 'subschemaSubentry'];
const LOGGED_VALUES = ['reqMod', 'reqOld'];

export interface SandboxEntries {
  readonly ldif: ReadonlyMap<Database, string>;
  readonly notes: readonly SandboxNote[];
}

interface EntryOptions {
  readonly databases: readonly Database[];
  /** Of the sandbox, which may lack some overlays' attributes. */
  readonly schema: Schema;
  readonly password: string;
}

function attributeProblem({ description: { name, type } }: Attribute, schema: Schema): string | undefined {
  if (type.name === 'pwdCheckModule') return 'It loads code.';
  if (type.name === 'pwdHistory') return 'It holds old passwords.';
  if (LOGGED_VALUES.includes(type.name)) return 'Logged values may hold secrets.';
  return schema.describe(name) ? undefined : 'The sandbox’s schema lacks this attribute.';
}

/** A dataset as LDIF for each database, with the throw-away password in place of every secret. */
export function sandboxEntries(config: Config, dataset: Dataset, options: EntryOptions): SandboxEntries {
  const records = new Map(options.databases.map((database) => [database, [] as string[]]));
  const placed = new Set<NormalDn>([ROOT_DN]);
  const dropped = new Map<string, string>();
  const sanitized = (attribute: Attribute): Attribute[] => {
    const { description } = attribute;
    if (COMPUTED.includes(description.type.name)) return [];
    const problem = attributeProblem(attribute, options.schema);
    if (!problem)
      return [isSecretType(description.type) ? { description, values: [options.password] } : attribute];
    dropped.set(description.name, problem);
    return [];
  };
  const recordsFor = ({ normalDn }: Entry): string[] | undefined => {
    const database = selectDatabase(config.databases, normalDn);
    const hasPlace = database?.suffixes.includes(normalDn) || placed.has(parentDn(normalDn));
    return database && hasPlace ? records.get(database) : undefined;
  };
  let count = 0;
  for (const entry of dataset.entries) {
    const home = recordsFor(entry);
    if (!home) continue;
    home.push(formatEntry({ ...entry, attributes: entry.attributes.flatMap(sanitized) }));
    placed.add(entry.normalDn);
    count++;
  }
  const notes = [...dropped].map(([name, reason]) => ({ subject: `attribute ${name}`, reason }));
  if (count < dataset.size)
    notes.push({
      subject: `${dataset.size - count} of the entries`,
      reason: 'They have no parent, or lie in none of the sandbox’s databases.',
    });
  return { ldif: new Map([...records].map(([database, list]) => [database, list.join('\n')])), notes };
}
