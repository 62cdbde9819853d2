import { listed } from '@/lib/base/sentence';
import type { Level } from '@/lib/config/grammars/access/privileges';
import { isSecretName } from '@/lib/ldap/secret-values';
import { ANONYMOUS } from '../../partition/population';
import type { SortedNumbers } from '../../partition/unions';
import type { AccessChange } from '../access-changes';
import { OWN_DN } from '../attribute-cases';
import type { ConnectionCases } from '../connections';
import type { ImpactFinding } from '../types';
import { describeCases } from './connection-words';
import type { GroupNamer } from './group-namer';

/** Identities, entries and attributes between which access changed in one way. */
export interface AccessGroup {
  readonly change: AccessChange;
  readonly identities: SortedNumbers;
  readonly attributes: ReadonlySet<string>;
  /** The entries do not have the attributes. */
  readonly isLacking: boolean;
  /** The change affects each identity only on its own entry. */
  readonly isOwnEntry: boolean;
}

const GRANTS_RIGHTS = /^(authzTo|authzFrom|uidNumber|gidNumber|member|uniqueMember|memberUid)$/;
const MAX_NAMED_ATTRIBUTES = 4;

function isSensitive(name: string): boolean {
  return isSecretName(name) || GRANTS_RIGHTS.test(name);
}

/** Names only the strongest levels, since each implies those below it, as in a rule. */
function describeLevels(levels: readonly Level[]): string {
  const writes =
    levels.includes('add') && levels.includes('delete')
      ? ['write']
      : levels.filter((level) => level === 'add' || level === 'delete');
  const reads = levels
    .filter((level) => level !== 'add' && level !== 'delete' && level !== 'manage')
    .slice(-1);
  return listed([...reads, ...writes, ...levels.filter((level) => level === 'manage')]);
}

function describeAttributes({ attributes, change }: AccessGroup): string {
  const rank = (name: string): number =>
    isSensitive(name) ? 0 : /^(entry|children|objectClass|structuralObjectClass)$/.test(name) ? 2 : 1;
  const names = [...attributes].sort((a, b) => rank(a) - rank(b));
  const shown =
    names.length > MAX_NAMED_ATTRIBUTES
      ? [
          ...names.slice(0, MAX_NAMED_ATTRIBUTES - 1),
          `${names.length - MAX_NAMED_ATTRIBUTES + 1} more attributes`,
        ]
      : names;
  const { value } = change.attributeCase;
  if (value === undefined) return listed(shown);
  if (value === OWN_DN) return `their own DN as ${listed(shown)}`;
  return `${typeof value === 'string' && !names.some(isSecretName) ? `values such as "${value}"` : 'certain values'} of ${listed(shown)}`;
}

function describeEffect(group: AccessGroup, isPlural: boolean): string {
  const { gained, lost } = group.change;
  const isPasswordWrite = (levels: readonly Level[]): boolean =>
    levels.join() === 'add,delete' && [...group.attributes].join() === 'userPassword';
  if (isPasswordWrite(gained) && lost.length === 0) return 'can now change passwords';
  if (isPasswordWrite(lost) && gained.length === 0) return 'can no longer change passwords';
  const s = isPlural ? '' : 's';
  const parts = [
    gained.length > 0 && `gain${s} ${describeLevels(gained)}`,
    lost.length > 0 && `lose${s} ${describeLevels(lost)}`,
  ];
  return `${parts.filter(Boolean).join(' and ') || 'may gain or lose access'} on ${describeAttributes(group)}`;
}

/** `place` names the entries. */
export function describeAccessGroup(
  group: AccessGroup,
  place: string,
  wording: GroupNamer,
  kinds: ConnectionCases,
): string {
  const who = wording.who(group.identities);
  const where = group.isOwnEntry ? `${who.isPlural ? 'their' : 'its'} own entry` : place;
  // Few binds may read passwords, so a snapshot without them does not show that there are none.
  const absence = [...group.attributes].some(isSecretName)
    ? 'the dataset shows no value'
    : `${group.attributes.size === 1 ? 'it is' : 'they are'} not set yet`;
  const lacking = group.isLacking ? `, where ${absence}` : '';
  const { undetermined, connections } = group.change;
  const over = describeCases(connections, kinds);
  return `${who.text} ${describeEffect(group, who.isPlural)} in ${where}${lacking}${lacking ? over.replace(', where', ' and') : over}.${undetermined ? ` ${undetermined}` : ''}`;
}

export function directionOf({ gained, lost }: AccessChange): ImpactFinding['direction'] {
  if (gained.length > 0) return lost.length > 0 ? 'change' : 'gain';
  return lost.length > 0 ? 'loss' : 'undetermined';
}

export function riskOf(
  { change: { gained, lost }, identities, attributes, isLacking, isOwnEntry }: AccessGroup,
  population: number,
): ImpactFinding['risk'] {
  const names = [...attributes];
  const isAnonymous = identities[0] === ANONYMOUS;
  const writes = gained.some((level) => level === 'add' || level === 'delete' || level === 'manage');
  const reads = gained.some((level) => level === 'compare' || level === 'search' || level === 'read');
  if (isLacking && !writes && !names.some(isSecretName)) return 'low';
  if (writes && (isAnonymous || gained.includes('manage') || names.some((name) => GRANTS_RIGHTS.test(name))))
    return 'high';
  if ((writes || reads) && names.some(isSecretName) && !isOwnEntry) return 'high';
  if (reads && isAnonymous) return 'high';
  if (writes && !isOwnEntry && identities.length > population / 2) return 'high';
  return writes || reads || lost.some((level) => level !== 'disclose') ? 'medium' : 'low';
}
