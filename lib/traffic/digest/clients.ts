// Sorts requests into clients: an account each, anonymous by address, and people together.
import { detached } from '@/lib/base/detached';
import { valueAt, addCount } from '@/lib/base/memo';
import { type NormalDn, leadingRdn, parentDn } from '@/lib/ldap/dn/normal-dn';
import type { TrafficClient } from '../digest-schema';
import { MAX_ADDRESSES_PER_CLIENT } from '../limits';
import { type ShapeTally, byCount } from './shape-tally';
import type { TimeCounts, Timeline } from './timeline';

/** Where more accounts than this are named alike below one entry, they are people, who share a row. */
const MAX_ACCOUNTS_ALIKE = 100;
/** One of them that asks more than this is taken for an application. */
const BUSY_REQUESTS = 200;
const MAX_ANONYMOUS_ROWS = 100;
const MAX_COUNTED_IDENTITIES = 300_000;
const MAX_COUNTED_ADDRESSES = 2000;

type Identity = Pick<TrafficClient, 'id' | 'type' | 'dn' | 'name'>;

export class ClientTally {
  requests = 0;
  unprotectedPasswords = 0;
  /** For a row of many: how many requests each of its DNs has made. */
  readonly members = new Map<string, number>();
  readonly addresses = new Map<string, { readonly address: string; count: number }>();
  readonly times: TimeCounts = new Map();
  readonly shapes = new Map<string, ShapeTally>();
  /** The last few, which are quicker to compare with than a key is to make. */
  readonly recentShapes: ShapeTally[] = [];

  constructor(readonly identity: Identity) {}

  countAddress(address: string, count = 1): void {
    const counter = this.addresses.get(address);
    if (counter) counter.count += count;
    else if (this.addresses.size < MAX_COUNTED_ADDRESSES) this.addresses.set(address, { address, count });
  }

  /** Returns how many requests the DN has made. */
  countMember(key: string): number {
    const earlier = this.members.get(key);
    if (earlier !== undefined) this.members.set(key, earlier + 1);
    else if (this.members.size < MAX_COUNTED_IDENTITIES) this.members.set(detached(key), 1);
    return (earlier ?? 0) + 1;
  }

  absorb(other: ClientTally): void {
    this.requests += other.requests;
    this.unprotectedPasswords += other.unprotectedPasswords;
    this.members.set(other.identity.id, other.requests);
    for (const { address, count } of other.addresses.values()) this.countAddress(address, count);
    for (const [time, count] of other.times) addCount(this.times, time, count);
    for (const [key, shape] of other.shapes) {
      const own = this.shapes.get(key);
      if (own) own.absorb(shape);
      else this.shapes.set(key, shape);
    }
  }

  finish(timeline: Timeline): TrafficClient {
    const { identity, requests, unprotectedPasswords } = this;
    const addresses = [...this.addresses.values()].sort(byCount).slice(0, MAX_ADDRESSES_PER_CLIENT);
    return {
      ...identity,
      identities: identity.type === 'account' ? 1 : this.members.size,
      requests,
      addresses,
      fromOtherAddresses: addresses.reduce((rest, { count }) => rest - count, requests),
      unprotectedPasswords,
      timeline: timeline.series(this.times),
      shapes: [...this.shapes.values()]
        .map((shape) => shape.finish())
        .map((shape) =>
          identity.type === 'account' && shape.kind === 'bind' && shape.target
            ? { ...shape, target: identity.dn }
            : shape,
        )
        .sort(byCount),
    };
  }
}

/** The accounts that have the same naming attribute and parent. */
interface Siblings {
  readonly accounts: ClientTally[];
  people?: ClientTally;
}

function siblingsKey(key: string): string {
  return `${key.slice(0, key.indexOf('='))} ${parentDn(key as NormalDn)}`;
}

/** Two accounts that begin alike keep their whole DN. */
function withDistinctNames(clients: TrafficClient[]): TrafficClient[] {
  const uses = new Map<string, number>();
  for (const { name } of clients) addCount(uses, name.toLowerCase(), 1);
  return clients.map((client) =>
    client.type === 'account' && uses.get(client.name.toLowerCase()) !== 1
      ? { ...client, name: client.dn }
      : client,
  );
}

export class Clients {
  private readonly accounts = new Map<string, ClientTally>();
  private readonly bySpelling = new Map<string, ClientTally>();
  /** The DN that was last looked up in lower case. */
  private last = { dn: '', key: '' };
  private lastLogin = '';
  private readonly siblings = new Map<string, Siblings>();
  private readonly anonymous = new Map<string | undefined, ClientTally>();
  private readonly logins = new ClientTally({
    id: 'logins',
    type: 'logins',
    dn: '',
    name: 'People logging in',
  });
  private readonly unknown = new ClientTally({
    id: 'unknown',
    type: 'unknown',
    dn: '',
    name: 'Clients whose bind is not in the log',
  });

  constructor(private readonly maxAccounts: number) {}

  hasAccount(dn: string): boolean {
    return this.accountOf(dn) !== undefined;
  }

  private accountOf(dn: string): ClientTally | undefined {
    let account = this.bySpelling.get(dn);
    if (account) return account;
    // slapd logs DNs in its pretty form, so they differ at most in case.
    if (dn !== this.last.dn) this.last = { dn, key: dn.toLowerCase() };
    account = this.accounts.get(this.last.key);
    if (account && this.bySpelling.size < 2 * this.maxAccounts) this.bySpelling.set(dn, account);
    return account;
  }

  /** The client of a request. `isLogin` is for one that only proves who somebody is. */
  of(as: string | undefined, address: string | undefined, isLogin: boolean): ClientTally {
    if (as === undefined) return this.unknown;
    if (as === '') return this.anonymousFrom(address);
    const account = this.accountOf(as);
    if (account) return account;
    const { key } = this.last;
    if (!isLogin) return this.accountOrPeople(as, key);
    // StartTLS and its bind come one after the other.
    if (key !== this.lastLogin) this.logins.countMember(key);
    this.lastLogin = key;
    return this.logins;
  }

  finish(timeline: Timeline): TrafficClient[] {
    const rows = [this.logins, this.unknown, ...this.anonymous.values()];
    for (const { accounts, people } of this.siblings.values()) {
      for (const account of accounts)
        if (people && account.requests <= BUSY_REQUESTS && !people.members.has(account.identity.id))
          people.absorb(account);
        else rows.push(account);
      if (people) rows.push(people);
    }
    const clients = rows.filter(({ requests }) => requests > 0).map((row) => row.finish(timeline));
    return withDistinctNames(clients).sort((a, b) => b.requests - a.requests);
  }

  private anonymousFrom(given: string | undefined): ClientTally {
    const known = this.anonymous.get(given);
    if (known) return known;
    const address = this.anonymous.size < MAX_ANONYMOUS_ROWS ? given : undefined;
    return valueAt(this.anonymous, address, () => {
      const name = address === undefined ? 'anonymous' : `anonymous from ${address}`;
      return new ClientTally({ id: name, type: 'anonymous', dn: '', name });
    });
  }

  private accountOrPeople(given: string, key: string): ClientTally {
    const hasRoom = this.accounts.size < this.maxAccounts;
    const own = siblingsKey(key);
    const isKnown = hasRoom || this.siblings.has(own);
    const siblings = valueAt(this.siblings, isKnown ? detached(own) : '', (): Siblings => ({ accounts: [] }));
    if (!hasRoom || siblings.accounts.length >= MAX_ACCOUNTS_ALIKE) {
      if (!siblings.people) {
        const dn = isKnown ? detached(parentDn(given as NormalDn)) : '';
        const name = dn ? `People below ${leadingRdn(dn)}` : 'Other people';
        siblings.people = new ClientTally({ id: `people ${isKnown ? own : ''}`, type: 'people', dn, name });
      }
      if (siblings.people.countMember(key) <= BUSY_REQUESTS || !hasRoom) return siblings.people;
    }
    const dn = detached(given);
    const account = new ClientTally({ id: dn.toLowerCase(), type: 'account', dn, name: leadingRdn(dn) });
    this.accounts.set(account.identity.id, account);
    siblings.accounts.push(account);
    return account;
  }
}
