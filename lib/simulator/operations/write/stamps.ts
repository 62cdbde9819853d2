// The operational attributes in which slapd records who wrote an entry, and when.
import { lastSetting } from '@/lib/config/model/settings';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import {
  type Attribute,
  type Entry,
  createAttribute,
  findAttribute,
  objectClassesOf,
  withAttribute,
} from '@/lib/ldap/entry';
import { structuralClassOf, structuralClassOfEntry } from '@/lib/ldap/entry-schema';
import { formatTime } from '@/lib/ldap/matching/time';
import type { SimulatedDatabase } from '../../simulated-server';
import type { Operation } from '../operation';

export const STAMPS = new Set([
  ...['structuralObjectClass', 'entryUUID', 'creatorsName', 'createTimestamp'],
  ...['entryCSN', 'modifiersName', 'modifyTimestamp'],
]);

export function recordsStamps({ section }: SimulatedDatabase): boolean {
  return lastSetting(section, 'lastmod')?.value !== false;
}

function authorOf({ server, requester: { dn } }: Operation): string {
  if (dn === ROOT_DN) return 'cn=anonymous';
  const own = server.databases.find(({ rootDn }) => rootDn === dn);
  return own ? own.dnAsWritten('rootdn', dn) : (server.dataset.get(dn)?.dn ?? dn);
}

/** `crypto.randomUUID` is missing on pages that are not served over HTTPS. */
function randomUuid(): string {
  const bytes = [...crypto.getRandomValues(new Uint8Array(16))];
  const digits = bytes.map((byte) => byte.toString(16).padStart(2, '0')).join('');
  return digits.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

function attributesOf({ server }: Operation, values: Readonly<Record<string, string>>): Attribute[] {
  return Object.entries(values).map(([name, value]) => createAttribute(server.schema.builtIn(name), [value]));
}

function modificationStamps(operation: Operation): Record<string, string> {
  const { now } = operation.context;
  return {
    entryCSN: `${formatTime(now, (now % 1000) * 1000)}#000000#000#000000`,
    modifiersName: authorOf(operation),
    modifyTimestamp: formatTime(now),
  };
}

export function stampedAsNew(operation: Operation, database: SimulatedDatabase, entry: Entry): Entry {
  const {
    server: { schema },
    context,
  } = operation;
  const structural =
    structuralClassOfEntry(entry, schema) ?? structuralClassOf(objectClassesOf(entry, schema));
  const stamps = [createAttribute(schema.builtIn('structuralObjectClass'), [structural?.name ?? 'top'])];
  if (!context.omitsStamps && recordsStamps(database))
    stamps.push(
      ...attributesOf(operation, {
        entryUUID: randomUuid(),
        creatorsName: authorOf(operation),
        createTimestamp: formatTime(context.now),
        ...modificationStamps(operation),
      }),
    );
  const lacking = stamps.filter(({ description }) => !findAttribute(entry, description));
  return { dn: entry.dn, normalDn: entry.normalDn, attributes: entry.attributes.concat(lacking) };
}

export function stampedAsModified(operation: Operation, database: SimulatedDatabase, entry: Entry): Entry {
  if (operation.context.omitsStamps || !recordsStamps(database)) return entry;
  return attributesOf(operation, modificationStamps(operation)).reduce(
    (stamped, { description, values }) => withAttribute(stamped, description, values),
    entry,
  );
}
