import { PARAMETERS, type ParameterName } from './parameters';
import type { LookupInput } from '../question';

/** Where a workspace keeps amavis's settings, in amavis's own syntax. */
export const AMAVIS_FILE = 'amavis-ldap.conf';

export interface Settings {
  /** Only what is set. A flag is `1` or `0`, and hosts have a space between them. */
  readonly ldap: Readonly<Partial<Record<ParameterName, string>>>;
  readonly recipientDelimiter: string;
  readonly localDomains: readonly string[];
  readonly noAtMeansDomain: boolean;
  readonly localpartIsCaseSensitive: boolean;
  /** The names in `%banned_rules`. Where there are none, amavis has only `DEFAULT`. */
  readonly bannedRules: readonly string[];
}

export const DEFAULT_SETTINGS: Settings = {
  ldap: {},
  recipientDelimiter: '',
  localDomains: [],
  noAtMeansDomain: false,
  localpartIsCaseSensitive: false,
  bannedRules: [],
};

export function parameterOf({ ldap }: Settings, name: ParameterName): string | undefined {
  return ldap[name] ?? PARAMETERS[name].fallback;
}

export function wordsOf(text: string): string[] {
  return text.split(/[\s,]+/).filter(Boolean);
}

export function hostsOf(settings: Settings): string[] {
  return wordsOf(parameterOf(settings, 'hostname') ?? '');
}

export type LookupRules = Omit<LookupInput, 'address'>;

/**
 * The settings that a lookup needs, which exclude the password. An invalid value is caught when the question is
 * parsed.
 */
export function lookupRulesOf(settings: Settings): LookupRules {
  const { ldap, localDomains, bannedRules, ...flags } = settings;
  return {
    ...flags,
    base: ldap.base,
    scope: ldap.scope as LookupInput['scope'],
    deref: ldap.deref as LookupInput['deref'],
    queryFilter: ldap.query_filter,
    localDomains: [...localDomains],
    bannedRules: bannedRules.length > 0 ? [...bannedRules] : ['DEFAULT'],
  };
}
