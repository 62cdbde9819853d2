// The wording that the exports and the screen share.
import { countOf } from '@/lib/base/plural';
import { listed, listedBriefly } from '@/lib/base/sentence';
import { leadingRdn } from '@/lib/ldap/dn/normal-dn';
import { connectionWords } from '../../expectations/pin-name';
import type { Grant, ReviewColumn, ReviewRow } from '../grants/types';
import type { Review } from '../types';
import type { Acting, Gain } from '../ways/types';

export const STEPS_CAUTION = 'These steps really change a server. Try them only on a sandbox or a copy.';

/** Of a right of which no level was used. */
export const UNUSED = 'unused';

const NAMED = 3;

export function fullName(dn: string): string {
  return dn || 'anonymous';
}

export function shortNames(dns: readonly string[], named = NAMED): string {
  return listedBriefly(
    dns.map((dn) => fullName(leadingRdn(dn))),
    named,
  );
}

export function branchName(branch: string): string {
  return branch || 'the root DSE';
}

/** Names each branch by its first RDN, unless that would mislead: it is another's too, or of a domain. */
export function shortBranchNames(columns: readonly ReviewColumn[]): (branch: string) => string {
  const rdns = [...new Set(columns.map(({ branch }) => branch))].map(leadingRdn);
  return (branch) => {
    const rdn = leadingRdn(branch);
    const isClear = rdns.indexOf(rdn) === rdns.lastIndexOf(rdn) && !/^dc=/i.test(rdn);
    return branchName(isClear ? rdn : branch);
  };
}

export function columnName({ label, branch }: Pick<ReviewColumn, 'label' | 'branch'>): string {
  return `${label} in ${branchName(branch)}`;
}

/** How many a row stands for, where its label does not tell. */
export function rowSize({ kind, identities }: ReviewRow): string | undefined {
  if (kind === 'group') return countOf(identities.length, 'member');
  return identities.length > 1 ? countOf(identities.length, 'identity', 'identities') : undefined;
}

type Limited = Pick<Grant, 'conditions' | 'identities'>;

/** All that narrows a right. */
export function limitsOf({ conditions, identities }: Limited): string[] {
  return [...conditions, ...(identities ? [`only ${shortNames(identities)}`] : [])];
}

/** Such as `write (add only; over TLS)`. */
export function grantWords(grant: Limited & Pick<Grant, 'access'>): string {
  const limits = limitsOf(grant);
  return limits.length > 0 ? `${grant.access} (${limits.join('; ')})` : grant.access;
}

export function unusedWords({ levels, unusedLevels = [] }: Grant): string | undefined {
  if (unusedLevels.length === 0) return undefined;
  if (unusedLevels.length === levels.length) return UNUSED;
  // `write` is `add` and `delete` together.
  const implied = unusedLevels.includes('write') ? ['add', 'delete'] : [];
  return `${listed(unusedLevels.filter((level) => !implied.includes(level)))} unused`;
}

export function actorWords({ as, actingAs, saslName, connection }: Acting): string {
  const login = saslName === undefined ? '' : `, logged in by SASL as ${saslName}`;
  const proxy = actingAs === undefined ? '' : `, acting as ${fullName(actingAs)}`;
  return `${fullName(as)}${login}${proxy}${connectionWords(connection)}`;
}

export function gainWords(gain: Gain): string {
  return `${gain.level} on ${gain.attribute} of ${branchName(gain.entry)}, as ${actorWords(gain)}`;
}

/** The rows whose label does not say who is in them. */
export function rowsWithMembers(rows: readonly ReviewRow[]): ReviewRow[] {
  return rows.filter(({ label, identities: [first, ...others] }) =>
    others.length > 0 ? true : first !== undefined && !label.startsWith(leadingRdn(first)),
  );
}

/** Each reason why a right or a way cannot be told. */
export function undeterminedReasons({ grants, undeterminedPaths }: Review): string[] {
  return [...new Set([...undeterminedPaths, ...grants.flatMap(({ undetermined }) => undetermined ?? [])])];
}
