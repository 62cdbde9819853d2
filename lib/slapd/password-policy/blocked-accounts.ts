import { comparableDn } from '@/lib/ldap/dn/comparable-dn';
import { STATE_ATTRIBUTES } from '@/lib/simulator/overlays/password-policy/account-state';
import type { Connection } from '../connection/connection';
import type { CutOff } from '../connection/types';
import { pagesOf } from '../entries/listing';
import { describeAccount, type PolicyAccount } from './accounts';
import { blockedFilters, namesNoneOf, namesPolicy, validityFilter } from './blocked-filters';
import type { Policies } from './policies';

const MAX_LISTED = 1000;
const HAS_STATE = `(|${STATE_ATTRIBUTES.map((name) => `(${name}=*)`).join('')})`;

export interface BlockedAccounts {
  /** Locked accounts come first. */
  readonly accounts: readonly PolicyAccount[];
  /** Accounts that may have expired under a policy that cannot be read. */
  readonly undeterminedCount: number;
  /** A limit stopped their counting. */
  readonly hasMoreUndetermined?: boolean;
  readonly cutOff?: CutOff;
}

class AccountSearch {
  readonly blocked = new Map<string, PolicyAccount>();
  readonly undetermined = new Set<string>();
  /** The policies that entries name, by their comparable DN. */
  private readonly named = new Map<string, string>();

  constructor(
    private readonly connection: Connection,
    private readonly policies: Policies,
  ) {}

  /** Returns the limit that cut it short, if any. */
  async run(filter: string): Promise<CutOff | undefined> {
    const request = { base: '', scope: 'sub', filter, attributes: STATE_ATTRIBUTES } as const;
    let cutOff: CutOff | undefined;
    let found = 0;
    for await (const page of pagesOf(this.connection, request)) {
      for (const entry of page.entries) {
        const account = await describeAccount(entry, this.policies);
        if (account && this.note(account)) found++;
      }
      cutOff ??= page.cutOff;
      if (found > MAX_LISTED) return 'requested';
    }
    return cutOff;
  }

  /** Asks for the blocked accounts alone, policy by policy. */
  async runNarrowly(): Promise<CutOff | undefined> {
    const now = Date.now();
    const cutOffs = [await this.runUntilPoliciesAreKnown(), await this.run(validityFilter(now))];
    const named = [...this.named.values()];
    const groups = [
      ...named.map(async (dn) => ({ members: namesPolicy(dn), rules: await this.policies.read(dn) })),
      ...(await this.policies.defaults()).map((rules) =>
        Promise.resolve({ members: namesNoneOf(named), rules }),
      ),
    ];
    for (const { members, rules } of await Promise.all(groups))
      for (const filter of blockedFilters(rules, now)) cutOffs.push(await this.run(`(&${filter}${members})`));
    return cutOffs.find((each) => each && each !== 'requested') ?? cutOffs.find(Boolean);
  }

  private async runUntilPoliciesAreKnown(): Promise<CutOff | undefined> {
    for (;;) {
      const known = [...this.named.values()];
      const cutOff = await this.run(`(&(pwdPolicySubentry=*)${namesNoneOf(known)})`);
      if (!cutOff || this.named.size === known.length) return cutOff;
    }
  }

  private note(account: PolicyAccount): boolean {
    const { dn, state, policy } = account;
    if (policy.source === 'entry' && policy.dn) this.named.set(comparableDn(policy.dn), policy.dn);
    const isBlocked = state.lock !== undefined || state.isExpired || state.isReset;
    if (isBlocked) this.blocked.set(dn, account);
    else if (!policy.rules && state.changedAt) this.undetermined.add(dn);
    return isBlocked;
  }
}

/** Finds the accounts that are locked, expired or must change their password. */
export async function findBlockedAccounts(
  connection: Connection,
  policies: Policies,
): Promise<BlockedAccounts> {
  const search = new AccountSearch(connection, policies);
  // One search is cheapest for the server, since these attributes are seldom indexed.
  const isCut = (await search.run(HAS_STATE)) !== undefined;
  const cutOff = isCut ? await search.runNarrowly() : undefined;
  const accounts = [...search.blocked.values()].sort((a, b) => Number(!a.state.lock) - Number(!b.state.lock));
  return {
    accounts: accounts.slice(0, MAX_LISTED),
    undeterminedCount: search.undetermined.size,
    hasMoreUndetermined: isCut && search.undetermined.size > 0,
    cutOff: cutOff ?? (accounts.length > MAX_LISTED ? 'requested' : undefined),
  };
}
