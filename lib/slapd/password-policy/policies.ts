import type { AttributeName } from '@/lib/config/catalog/names';
import { dnForms, isWithin, type NormalDn } from '@/lib/ldap/dn/normal-dn';
import { schemaWith } from '@/lib/ldap/schema/builtin';
import type { Connection } from '../connection/connection';
import { PASSWORD_POLICY } from '../connection/controls';
import { readIfAllowed, searchIfAllowed } from '../connection/if-allowed';
import { textOf, textsOf } from '../connection/raw-entry';
import type { RawEntry } from '../connection/types';
import { rulesOf, type PolicyRules } from './account-state';

/** Enough to compare the suffixes in common use. */
const NAMING_SCHEMA = schemaWith('core');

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

function normal(dn: string): NormalDn | undefined {
  const forms = dnForms(dn, NAMING_SCHEMA, { allowUnknown: true });
  return forms.ok ? forms.value.normal : undefined;
}

export async function hasPolicyModule(connection: Connection): Promise<boolean> {
  const root = await readIfAllowed(connection, '', ['supportedControl']);
  return textsOf(root, 'supportedControl').includes(PASSWORD_POLICY.oid);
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

  constructor(
    private readonly connection: Connection,
    private readonly settings: readonly PolicySetting[] | undefined,
  ) {}

  /** Undefined where the entry's database has no password policy overlay. */
  async of(entry: RawEntry): Promise<AppliedPolicy | undefined> {
    const holders = this.settings?.filter(({ suffixes }) =>
      suffixes.some((suffix) => holds(suffix, entry.dn)),
    );
    // A subordinate comes before the database above it, whose overlay may cover both.
    const setting = holders?.find(({ hasOverlay }) => hasOverlay);
    if (holders && !setting) return undefined;
    const own = textOf(entry, 'pwdPolicySubentry');
    const dn = own ?? setting?.defaultPolicy;
    if (dn !== undefined) return { source: own ? 'entry' : 'default', dn, rules: await this.read(dn) };
    return setting ? { source: 'none', rules: rulesOf({ dn: '', attributes: [] }) } : { source: 'unknown' };
  }

  private async read(dn: string): Promise<PolicyRules | undefined> {
    if (!this.rules.has(dn)) {
      const policy = await readIfAllowed(this.connection, dn, ['*']);
      this.rules.set(dn, policy && textOf(policy, 'pwdAttribute') ? rulesOf(policy) : undefined);
    }
    return this.rules.get(dn);
  }
}

function holds(suffix: string, dn: string): boolean {
  const [base, entry] = [normal(suffix), normal(dn)];
  return base !== undefined && entry !== undefined && isWithin(entry, base);
}
