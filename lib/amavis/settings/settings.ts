import type { LookupInput } from '../question';
import { PARAMETERS, type ParameterName } from './parameters';

/** Where a workspace keeps amavis's settings, in amavis's own syntax. */
export const AMAVIS_FILE = 'amavis-ldap.conf';

export interface AmavisSettings {
  /** Only what is set. A flag is `1` or `0`, and hosts have a space between them. */
  readonly ldap: Readonly<Partial<Record<ParameterName, string>>>;
  readonly recipientDelimiter: string;
  readonly localDomains: readonly string[];
  readonly noAtMeansDomain: boolean;
  readonly localpartIsCaseSensitive: boolean;
  /** The names in `%banned_rules`. Where there are none, amavis has only `DEFAULT`. */
  readonly bannedRules: readonly string[];
}

export const DEFAULT_SETTINGS: AmavisSettings = {
  ldap: {},
  recipientDelimiter: '',
  localDomains: [],
  noAtMeansDomain: false,
  localpartIsCaseSensitive: false,
  bannedRules: [],
};

export function parameterOf({ ldap }: AmavisSettings, name: ParameterName): string | undefined {
  return ldap[name] ?? PARAMETERS[name].fallback;
}

export function wordsOf(text: string): string[] {
  return text.split(/[\s,]+/).filter(Boolean);
}

export function hostsOf(settings: AmavisSettings): string[] {
  return wordsOf(parameterOf(settings, 'hostname') ?? '');
}

export type LookupRules = Omit<LookupInput, 'address'>;

/**
 * The settings that a lookup needs, which exclude the password. An invalid value is caught when the question is
 * parsed.
 */
export function lookupRulesOf(settings: AmavisSettings): LookupRules {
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
