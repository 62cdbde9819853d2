import { escapeFilterValue } from '@/lib/ldap/filter/filter';
import type { Change } from '@/lib/ldap/ldif/change';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { Connection } from '../connection/connection';
import { assertion, MANAGE_DSA_IT, NO_OP } from '../connection/controls';
import { LdapError } from '../connection/errors';
import { textOf } from '../connection/raw-entry';

const ASSERTION_FAILED = 122;
const CONTROL_UNAVAILABLE = 12;

export interface ChangeOutcome {
  /** `stale`: the entry is no longer at the given version. */
  readonly status: 'done' | 'refused' | 'stale';
  readonly code: number;
  readonly message?: string;
}

const DONE: ChangeOutcome = { status: 'done', code: RESULT.success };
const STALE: ChangeOutcome = {
  status: 'stale',
  code: ASSERTION_FAILED,
  message: 'Somebody else has changed this entry meanwhile. Nothing was written.',
};

export async function readVersion(connection: Connection, dn: string): Promise<string | undefined> {
  return textOf(await connection.read(dn, ['entryCSN'], [MANAGE_DSA_IT]), 'entryCSN');
}

/** With a `version`, writes only if that is still the entry's `entryCSN`. */
export async function writeChange(
  connection: Connection,
  change: Change,
  { version, dryRun }: { version?: string; dryRun?: boolean } = {},
): Promise<ChangeOutcome> {
  const guard = version === undefined ? [] : [assertion(`(entryCSN=${escapeFilterValue(version)})`)];
  try {
    await connection.write(change, [MANAGE_DSA_IT, ...guard, ...(dryRun ? [NO_OP] : [])]);
    return DONE;
  } catch (error) {
    if (!(error instanceof LdapError)) throw error;
    if (error.code === ASSERTION_FAILED) return STALE;
    if (error.code !== CONTROL_UNAVAILABLE || version === undefined)
      return { status: 'refused', code: error.code, message: error.message };
    // Some backends lack the assertion control. Reading the version first is the next best thing.
    const isCurrent = (await readVersion(connection, change.dn)) === version;
    return isCurrent ? writeChange(connection, change, { dryRun }) : STALE;
  }
}
