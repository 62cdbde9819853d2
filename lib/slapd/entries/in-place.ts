// Tells whether a server already holds a change, such as one whose answer was lost.
import { formatDn, parseDn } from '@/lib/ldap/dn/dn';
import { childDn } from '@/lib/ldap/dn/normal-dn';
import type { Change, Modification } from '@/lib/ldap/ldif/change';
import { valuesEqual, type Value } from '@/lib/ldap/value';
import type { Connection } from '../connection/connection';
import { MANAGE_DSA_IT } from '../connection/controls';
import { LdapError } from '../connection/errors';

export function renamedDn({ dn, newRdn, newSuperior }: Extract<Change, { kind: 'modrdn' }>): string {
  const rdns = parseDn(dn);
  return childDn(newRdn, newSuperior ?? formatDn(rdns.ok ? rdns.value.slice(1) : []));
}

async function exists(connection: Connection, dn: string): Promise<boolean> {
  return (await connection.read(dn, ['1.1'], [MANAGE_DSA_IT])) !== undefined;
}

async function holds(
  connection: Connection,
  dn: string,
  step: Modification,
  later: readonly Modification[],
): Promise<boolean> {
  const { operation, attribute, values } = step;
  if (operation === 'increment') return false;
  const entry = await connection.read(dn, [attribute], [MANAGE_DSA_IT]);
  if (!entry) return false;
  // The server answers under the attribute's first name, and adds its subtypes.
  const named = entry.attributes.find(({ name }) => name.toLowerCase() === attribute.toLowerCase());
  const stored = (named ?? entry.attributes[0])?.values ?? [];
  const isStored = (value: Value): boolean => stored.some((each) => valuesEqual(each, value));
  if (operation === 'delete' && values.length > 0) return !values.some(isStored);
  const added = later.filter((each) => each.attribute === attribute && each.operation === 'add');
  const count = [step, ...added].flatMap((each) => each.values).length;
  if (operation !== 'add' && stored.length !== count) return false;
  // The server tidies some values, such as DNs, so its own matching decides on those.
  for (const value of values)
    if (!isStored(value) && !(await connection.compare(dn, attribute, value, [MANAGE_DSA_IT]))) return false;
  return true;
}

async function holdsAll(
  connection: Connection,
  dn: string,
  steps: readonly Modification[],
): Promise<boolean> {
  for (const [at, step] of steps.entries())
    if (!(await holds(connection, dn, step, steps.slice(at + 1)))) return false;
  return true;
}

async function check(connection: Connection, change: Change): Promise<boolean> {
  switch (change.kind) {
    case 'delete':
      return !(await exists(connection, change.dn));
    case 'modrdn':
      return !(await exists(connection, change.dn)) && exists(connection, renamedDn(change));
    case 'modify':
      return holdsAll(connection, change.dn, change.modifications);
    case 'add':
      return holdsAll(
        connection,
        change.dn,
        change.attributes.map((each) => ({ ...each, operation: 'add' })),
      );
  }
}

/** False too where this identity may not read enough to tell. */
export function isInPlace(connection: Connection, change: Change): Promise<boolean> {
  return check(connection, change).catch((error: unknown) => {
    if (error instanceof LdapError) return false;
    throw error;
  });
}
