import { parseDn } from '@/lib/ldap/dn/dn';
import { escapeFilterValue } from '@/lib/ldap/filter/filter';
import type { Change } from '@/lib/ldap/ldif/change';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { Connection } from '../connection/connection';
import { assertion, MANAGE_DSA_IT } from '../connection/controls';
import { LdapError } from '../connection/errors';
import { textOf } from '../connection/raw-entry';
import { explainRefusal, referredServers } from '../connection/refusal';
import type { Control, LdapResult } from '../connection/types';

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

/** Before 2.6, the unique overlay tests an assertion on the base of its own search too, where it must hold. */
export function anyEntryBut(dn: string): string {
  const rdns = parseDn(dn);
  const naming = (rdns.ok && rdns.value[0]) || [];
  const tests = [{ type: 'entryDN', value: dn }, ...naming].map(
    ({ type, value }) => `(!(${type}=${escapeFilterValue(value)}))`,
  );
  return `(&${tests.join('')})`;
}

/** A referral is changed as the entry that it is. An add needs no control for that, and on 2.4 it would pass unique by. */
export function controlsFor({ kind }: Change): Control[] {
  return kind === 'add' ? [] : [MANAGE_DSA_IT];
}

/** With a `version`, writes only if that is still the entry's `entryCSN`. A refusal is thrown. */
export async function writeChange(
  connection: Connection,
  change: Change,
  { version, controls = [] }: { version?: string; controls?: readonly Control[] } = {},
): Promise<void> {
  const guard =
    version === undefined
      ? []
      : [assertion(`(|(entryCSN=${escapeFilterValue(version)})${anyEntryBut(change.dn)})`)];
  try {
    await connection.write(change, [...controlsFor(change), ...guard, ...controls]);
  } catch (error) {
    const lacksControl = error instanceof LdapError && error.code === RESULT.unavailableCriticalExtension;
    if (!lacksControl || version === undefined) throw error;
    // Some backends lack the assertion control. Reading the version first is the next best thing.
    if ((await readVersion(connection, change.dn)) !== version) throw new LdapError(STALE);
    await writeChange(connection, change, { controls });
  }
}
