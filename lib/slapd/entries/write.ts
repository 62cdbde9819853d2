import { escapeFilterValue } from '@/lib/ldap/filter/filter';
import type { Change } from '@/lib/ldap/ldif/change';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { Connection } from '../connection/connection';
import { assertion, MANAGE_DSA_IT, NO_OP } from '../connection/controls';
import { LdapError } from '../connection/errors';
import { textOf } from '../connection/raw-entry';
import { explainRefusal, referredServers } from '../connection/refusal';
import type { LdapResult } from '../connection/types';

export interface ChangeOutcome {
  /** `stale`: the entry is no longer at the given version. */
  readonly status: 'done' | 'refused' | 'stale';
  readonly code: number;
  readonly message?: string;
  /** The URL of the server that takes this change, if this one named it. */
  readonly referredTo?: string;
}

const STALE: LdapResult = {
  code: RESULT.assertionFailed,
  matchedDn: '',
  diagnostic: '',
  referrals: [],
  controls: [],
};

export function outcomeOfRefusal({ code, result }: LdapError): ChangeOutcome {
  if (code === RESULT.assertionFailed)
    return {
      status: 'stale',
      code,
      message: 'Somebody else has changed this entry meanwhile. Nothing was written.',
    };
  return {
    status: 'refused',
    code,
    message: explainRefusal(result, 'write'),
    referredTo: referredServers(result)[0],
  };
}

export async function readVersion(connection: Connection, dn: string): Promise<string | undefined> {
  return textOf(await connection.read(dn, ['entryCSN'], [MANAGE_DSA_IT]), 'entryCSN');
}

/** With a `version`, writes only if that is still the entry's `entryCSN`. A refusal is thrown. */
export async function writeChange(
  connection: Connection,
  change: Change,
  { version, dryRun }: { version?: string; dryRun?: boolean } = {},
): Promise<void> {
  const guard = version === undefined ? [] : [assertion(`(entryCSN=${escapeFilterValue(version)})`)];
  try {
    await connection.write(change, [MANAGE_DSA_IT, ...guard, ...(dryRun ? [NO_OP] : [])]);
  } catch (error) {
    const lacksControl = error instanceof LdapError && error.code === RESULT.unavailableCriticalExtension;
    if (!lacksControl || version === undefined) throw error;
    // Some backends lack the assertion control. Reading the version first is the next best thing.
    if ((await readVersion(connection, change.dn)) !== version) throw new LdapError(STALE);
    await writeChange(connection, change, { dryRun });
  }
}
