// Asks a server what would become of one change, without writing it.
//
// The no-op control alone is not safe. mdb numbers each attribute when it first stores one, and a no-op write takes
// the number back only in part: later writes then store entries that can never be read. So the control goes alone
// only with a change that brings no new attribute. Any other also asserts what is false of its entry, which stops it earlier.
import { refusalOnEntry } from '@/lib/check/data/published-schema';
import { parseDn, splitDn } from '@/lib/ldap/dn/dn';
import { comparableDn } from '@/lib/ldap/dn/comparable-dn';
import type { Change, Modification } from '@/lib/ldap/ldif/change';
import type { Schema } from '@/lib/ldap/schema/schema';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { Connection } from '../connection/connection';
import { assertion, MANAGE_DSA_IT, NO_OP } from '../connection/controls';
import { LdapError } from '../connection/errors';
import { searchIfAllowed } from '../connection/if-allowed';
import { textOf } from '../connection/raw-entry';
import type { RawEntry } from '../connection/types';
import { namingContexts } from './databases';
import { renamedDn } from './in-place';
import { anyEntryBut, controlsFor, writeChange } from './write';

type ChangeOf<Kind extends Change['kind']> = Extract<Change, { kind: Kind }>;

/** slapd adds these to every entry that it changes. */
const STAMPS = ['entryCSN', 'modifiersName', 'modifyTimestamp'];
/** A change to one of these makes some overlay write attributes of its own. */
const WATCHED = /^(?:objectClass|memberURL|pwd|.*password)/i;

function refusal(code: number, diagnostic = ''): LdapError {
  return new LdapError({ code, matchedDn: '', diagnostic, referrals: [], controls: [] });
}

async function read(connection: Connection, base: string): Promise<RawEntry | undefined> {
  if (!parseDn(base).ok) return undefined;
  const request = { base, scope: 'base', attributes: ['*', '+'], controls: [MANAGE_DSA_IT] } as const;
  try {
    return (await searchIfAllowed(connection, request)).entries[0];
  } catch (error) {
    // The change itself gets the server's answer to a DN that it does not take.
    if (error instanceof LdapError) return undefined;
    throw error;
  }
}

function writtenNames(change: ChangeOf<'modify' | 'modrdn'>): string[] {
  if (change.kind === 'modify') return change.modifications.map(({ attribute }) => attribute);
  const rdn = parseDn(change.newRdn);
  return rdn.ok ? rdn.value.flat().map(({ type }) => type) : [];
}

function bringsNoAttribute(change: ChangeOf<'modify' | 'modrdn'>, entry: RawEntry, schema: Schema): boolean {
  const nameOf = (name: string): string => schema.describe(name)?.name ?? name;
  const held = new Set(entry.attributes.map(({ name }) => nameOf(name)));
  return [...writtenNames(change), ...STAMPS]
    .map(nameOf)
    .every((name) => held.has(name) && !WATCHED.test(name));
}

/** The server's refusal, if it comes before the assertion is tested. */
async function refusalBeforeWriting(connection: Connection, change: Change): Promise<LdapError | undefined> {
  try {
    await connection.write(change, [...controlsFor(change), assertion(anyEntryBut(change.dn)), NO_OP]);
  } catch (error) {
    if (!(error instanceof LdapError)) throw error;
    if (error.code !== RESULT.assertionFailed) return error;
  }
  return undefined;
}

/** mdb asks for the right to write below a parent before it looks for the entry that is to be renamed. */
async function requireRightBelowParent(connection: Connection, dn: string): Promise<void> {
  const found = await refusalBeforeWriting(connection, {
    kind: 'modrdn',
    dn,
    newRdn: splitDn(dn).rdn,
    deleteOldRdn: false,
  });
  if (found?.code === RESULT.insufficientAccessRights) throw found;
}

async function checkPlace(connection: Connection, dn: string): Promise<void> {
  if (await read(connection, dn)) throw refusal(RESULT.entryAlreadyExists);
  const { parent } = splitDn(dn);
  await requireRightBelowParent(connection, dn);
  if (parent === '' || (await read(connection, parent))) return;
  if (!(await namingContexts(connection)).map(comparableDn).includes(comparableDn(dn)))
    throw refusal(RESULT.noSuchObject);
}

/** Deleting an attribute twice always fails, but only after the access rules have been asked. */
async function requireRightToAttributes(
  connection: Connection,
  { dn, modifications }: ChangeOf<'modify'>,
): Promise<void> {
  const deletions = modifications.map(({ operation, attribute, values }): Modification => ({
    operation: 'delete',
    attribute,
    values: operation === 'add' ? values : [],
  }));
  if (deletions.length === 0) return;
  try {
    await connection.write({ kind: 'modify', dn, modifications: [...deletions, ...deletions] }, [
      MANAGE_DSA_IT,
      NO_OP,
    ]);
  } catch (error) {
    if (!(error instanceof LdapError) || error.code === RESULT.insufficientAccessRights) throw error;
  }
}

/** With a `version`, the entry must still have that `entryCSN`. A refusal is thrown. */
export async function tryWrite(
  connection: Connection,
  schema: Schema,
  change: Change,
  version?: string,
): Promise<void> {
  const entry =
    change.kind === 'add' || change.kind === 'delete' ? undefined : await read(connection, change.dn);
  if (
    change.kind === 'delete' ||
    (change.kind !== 'add' && entry && bringsNoAttribute(change, entry, schema))
  )
    return writeChange(connection, change, { version, controls: [NO_OP] });
  const early = await refusalBeforeWriting(connection, change);
  if (early) throw early;
  if (version !== undefined && textOf(entry, 'entryCSN') !== version) throw refusal(RESULT.assertionFailed);
  if (change.kind === 'add') return checkPlace(connection, change.dn);
  if (change.kind === 'modify') await requireRightToAttributes(connection, change);
  else if (comparableDn(renamedDn(change)) !== comparableDn(change.dn))
    await checkPlace(connection, renamedDn(change));
  const late =
    entry &&
    refusalOnEntry(
      schema,
      Object.fromEntries(entry.attributes.map(({ name, values }) => [name, values])),
      change,
    );
  if (late) throw refusal(late.result, late.reason);
}
