import type { AttributeName } from '@/lib/config/catalog/names';
import { isWithin } from '@/lib/ldap/dn/normal-dn';
import { comparableDn } from '@/lib/ldap/dn/comparable-dn';
import { rulesOf, type PolicyRules } from '@/lib/simulator/overlays/password-policy/account-state';
import type { Connection } from '../connection/connection';
import { PASSWORD_POLICY } from '../connection/controls';
import { readIfAllowed, searchIfAllowed } from '../connection/if-allowed';
import { textOf, textsOf } from '../connection/raw-entry';
import type { RawEntry } from '../connection/types';

/** What cn=config says of one database. */
export interface PolicySetting {
  readonly suffixes: readonly string[];
  readonly hasOverlay: boolean;
  readonly defaultPolicy?: string;
}

export interface AppliedPolicy {
  /** `unknown`: the entry names none, and cn=config, which names the default, cannot be read. */
  readonly source: 'entry' | 'default' | 'none' | 'unknown';
  readonly dn?: string;
  /** Missing where the policy is unknown, missing or hidden. */
  readonly rules?: PolicyRules;
}

const SUFFIX: AttributeName = 'olcSuffix';
const DEFAULT_POLICY: AttributeName = 'olcPPolicyDefault';

/** The overlay has offered the account usability control since 2.5. */
const ACCOUNT_USABILITY = '1.3.6.1.4.1.42.2.27.9.5.8';

async function supportsControl(connection: Connection, oid: string): Promise<boolean> {
  return textsOf(await readIfAllowed(connection, '', ['supportedControl']), 'supportedControl').includes(oid);
}

export function hasPolicyModule(connection: Connection): Promise<boolean> {
  return supportsControl(connection, PASSWORD_POLICY.oid);
}

/** Undefined where this identity cannot read cn=config. */
export async function readPolicySettings(connection: Connection): Promise<PolicySetting[] | undefined> {
  const found = await searchIfAllowed(connection, {
    base: 'cn=config',
    scope: 'sub',
    filter: '(|(olcSuffix=*)(objectClass=olcPPolicyConfig))',
    attributes: [SUFFIX, DEFAULT_POLICY, 'olcOverlay'],
  });
  if (found.cutOff || found.entries.length === 0) return undefined;
  return found.entries
    .filter((entry) => textOf(entry, SUFFIX) !== undefined)
    .map((database) => {
      const overlay = found.entries.find(({ dn }) => dn.endsWith(`,${database.dn}`));
      const defaultPolicy = textOf(overlay, DEFAULT_POLICY);
      return { suffixes: textsOf(database, SUFFIX), hasOverlay: overlay !== undefined, defaultPolicy };
    });
}

/** Finds the policy of each account, and reads each policy once. */
export class Policies {
  private readonly rules = new Map<string, PolicyRules | undefined>();

  private constructor(
    private readonly connection: Connection,
    private readonly settings: readonly PolicySetting[] | undefined,
    /** On 2.4 a lock time in the future locks at once. */
    readonly locksAhead: boolean,
  ) {}

  static async open(
    connection: Connection,
    settings: readonly PolicySetting[] | undefined,
  ): Promise<Policies> {
    return new Policies(connection, settings, !(await supportsControl(connection, ACCOUNT_USABILITY)));
  }

  /** The rules of each default policy. Undefined stands for those that cannot be read. */
  async defaults(): Promise<(PolicyRules | undefined)[]> {
    if (!this.settings) return [undefined];
    const dns = new Set(this.settings.flatMap(({ defaultPolicy }) => defaultPolicy ?? []));
    return Promise.all([...dns].map((dn) => this.read(dn)));
  }

  /** Undefined where the entry's database has no password policy overlay. */
  async of(entry: RawEntry): Promise<AppliedPolicy | undefined> {
    const holders = this.settings?.filter(({ suffixes }) =>
      suffixes.some((suffix) => isWithin(comparableDn(entry.dn), comparableDn(suffix))),
    );
    // A subordinate comes before the database above it, whose overlay may cover both.
    const setting = holders?.find(({ hasOverlay }) => hasOverlay);
    if (holders && !setting) return undefined;
    const own = textOf(entry, 'pwdPolicySubentry');
    const dn = own ?? setting?.defaultPolicy;
    if (dn !== undefined) return { source: own ? 'entry' : 'default', dn, rules: await this.read(dn) };
    return setting ? { source: 'none', rules: rulesOf(() => []) } : { source: 'unknown' };
  }

  async read(dn: string): Promise<PolicyRules | undefined> {
    if (!this.rules.has(dn)) {
      const policy = await readIfAllowed(this.connection, dn, ['*']);
      this.rules.set(
        dn,
        policy && textOf(policy, 'pwdAttribute') ? rulesOf((name) => textsOf(policy, name)) : undefined,
      );
    }
    return this.rules.get(dn);
  }
}
