// The schema's checks on an entry as a write leaves it.
import { leadingRdn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, findAttribute, withAttribute } from '@/lib/ldap/entry';
import { checkEntryStructure, checkNaming } from '@/lib/ldap/entry-schema';
import type { SchemaViolation } from '@/lib/ldap/schema-violation';
import { unseenDefinitions, whyNameIsOpen } from '../../missing-definitions';
import { Unknown } from '../../truth';
import type { Operation } from '../operation';
import { RESULT } from '../result-codes';
import { refuseBySchema } from './modifications';

/** Whether the entry still has the stored one's classes, and loses no attribute, or with `exactly` gains none either. */
function keepsShape({ server }: Operation, entry: Entry, exactly: boolean): boolean {
  const stored = server.dataset.get(entry.normalDn);
  const objectClass = server.schema.builtIn('objectClass');
  const covers = (one: Entry, other: Entry): boolean =>
    other.attributes.every(
      ({ description }) => description.type.operational || findAttribute(one, description),
    );
  return (
    !!stored &&
    findAttribute(stored, objectClass) === findAttribute(entry, objectClass) &&
    covers(entry, stored) &&
    (!exactly || covers(stored, entry))
  );
}

function refuseIf(operation: Operation, violation: SchemaViolation | undefined): void {
  if (violation) refuseBySchema(operation, violation.result, violation.message, violation.culprit);
}

/** An attribute that only our schema lacks is taken to be allowed. Such a class may demand or allow anything. */
export function checkStructure(operation: Operation, written: Entry): void {
  const { server } = operation;
  const { schema } = server;
  if (
    !unseenDefinitions(server.config) &&
    !written.attributes.some(({ description }) => description.type.unknown)
  )
    return refuseIf(operation, checkEntryStructure(written, schema));
  const objectClass = schema.builtIn('objectClass');
  const naming = leadingRdn(written.dn)
    .split('+')
    .map((ava) => ava.slice(0, ava.indexOf('=')));
  const attributes = written.attributes.filter(
    ({ description: { type } }) => !type.unknown || naming.includes(type.name),
  );
  const entry = { ...written, attributes };
  const classes = findAttribute(entry, objectClass)?.values.map(String) ?? [];
  const doubt = whyNameIsOpen(
    server,
    classes.find((name) => !schema.objectClass(name)),
  );
  const known = doubt
    ? withAttribute(
        entry,
        objectClass,
        classes.filter((name) => schema.objectClass(name)),
      )
    : entry;
  let violation = checkEntryStructure(known, schema);
  const classResults: unknown[] = [undefined, RESULT.objectClassViolation, RESULT.objectClassModsProhibited];
  if (doubt && classResults.includes(violation?.result)) {
    if (!keepsShape(operation, written, !!violation)) operation.requireKnown(doubt);
    violation = checkNaming(entry, schema);
  }
  refuseIf(operation, violation);
  const stray = written.attributes.find(({ description }) => description.type.unknown)?.description.name;
  if (stray && !unseenDefinitions(server.config))
    operation.requireKnown(
      new Unknown(
        `${written.dn} holds ${stray}, which the schema lacks. If the server's schema lacks it too, slapd cannot write the entry.`,
      ),
    );
}
