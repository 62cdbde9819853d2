// Names a set of identities or entries in a sentence, as in "12 members of cn=hr".
import { valueAt } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { type NormalDn, ROOT_DN, isWithin, leadingRdn, parentDn } from '@/lib/ldap/dn/normal-dn';
import { GroupMembership } from '@/lib/simulator/access/groups';
import { limitsTable } from '@/lib/simulator/limits/resolve';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { ANONYMOUS, type Population, namedIdentities } from '../../partition/population';
import { type Comparison, SIDES } from '../comparison';
import type { ImpactFinding } from '../types';
import { IDENTITY_KINDS, type IdentityKind, identityKindOf } from './identity-kinds';

export interface NounPhrase {
  readonly text: string;
  readonly isPlural: boolean;
}

function commonAncestor(dns: readonly NormalDn[]): NormalDn {
  let ancestor = dns[0] ?? ROOT_DN;
  for (const dn of dns) while (!isWithin(dn, ancestor)) ancestor = parentDn(ancestor);
  return ancestor;
}

function under({ server }: Population, dns: readonly NormalDn[]): string {
  const ancestor = commonAncestor(dns);
  if (ancestor === ROOT_DN) return '';
  return ` under ${server.databases.some(({ suffixes }) => suffixes.includes(ancestor)) ? ancestor : leadingRdn(ancestor)}`;
}

interface NamedGroup {
  readonly dn: NormalDn;
  readonly groups: GroupMembership;
}

function namedGroups(server: SimulatedServer): NamedGroup[] {
  const selectors = [server.frontend, ...server.databases].flatMap((database) => [
    ...database.rules.all.flatMap(({ source }) => source.clauses.flatMap(({ conditions }) => conditions)),
    ...limitsTable(database).lines.map(({ rule }) => rule.selector),
  ]);
  return selectors.flatMap((each) =>
    each.kind === 'group' && typeof each.dn === 'string'
      ? { dn: each.dn, groups: new GroupMembership(server, each) }
      : [],
  );
}

export class GroupNamer {
  private groupsByMember: Map<number, NamedGroup[]> | undefined;
  private readonly names: readonly string[];
  /** Positions in `IDENTITY_KINDS`. */
  private readonly ranks: Uint8Array;
  private readonly kinds: readonly IdentityKind[];

  constructor(private readonly comparison: Comparison) {
    const { population, populations } = comparison;
    const named = new Set(SIDES.flatMap((side) => namedIdentities(populations[side].server)));
    this.kinds = population.all.map((identity) => identityKindOf(population, named, identity));
    this.ranks = Uint8Array.from(this.kinds, (kind) => IDENTITY_KINDS.indexOf(kind));
    this.names = population.all.map((identity) => population.nameOf(identity));
  }

  /** Those that can bind come first. */
  list(
    identities: ArrayLike<number>,
  ): Pick<ImpactFinding, 'identities' | 'serviceAccounts' | 'otherEntryCount'> {
    const sorted = new Uint32Array(identities).sort();
    const byKind = IDENTITY_KINDS.map((): string[] => []);
    for (const identity of sorted) byKind[this.ranks[identity] ?? 0]?.push(this.names[identity] ?? '');
    return {
      identities: ([] as string[]).concat(...byKind),
      serviceAccounts: byKind[IDENTITY_KINDS.indexOf('service')],
      otherEntryCount: byKind[IDENTITY_KINDS.indexOf('other')]?.length,
    };
  }

  /** Groups and units are counted only where there is nobody else. */
  who(all: Iterable<number>, accountNoun = ['identity', 'identities'] as [string, string]): NounPhrase {
    const { population } = this.comparison;
    const accounts: number[] = [];
    for (const identity of all) if (this.kinds[identity] !== 'other') accounts.push(identity);
    const identities = accounts.length > 0 ? accounts : [...all];
    const noun: [string, string] =
      accounts.length > 0 ? accountNoun : ['entry', 'entries without a password'];
    const [only] = identities;
    if (identities.length === 1 && only !== undefined)
      return { text: only === ANONYMOUS ? 'Anonymous' : population.nameOf(only), isPlural: false };
    if (identities.includes(ANONYMOUS))
      return {
        text: `Anonymous and ${countOf(identities.length - 1, 'other identity', 'other identities')}`,
        isPlural: true,
      };
    const dns = identities.map((identity) => population.dnOf(identity));
    const group = this.groupsOf(identities[0]).find(({ dn, groups }) =>
      dns.every((member) => groups.has(dn, member) === true),
    );
    return {
      text: group
        ? `${countOf(dns.length, 'member')} of ${leadingRdn(group.dn)}`
        : countOf(dns.length, ...noun) + under(population, dns),
      isPlural: true,
    };
  }

  /** Includes every group that the configurations name and that has the identity as a member. */
  private groupsOf(identity = ANONYMOUS): readonly NamedGroup[] {
    if (!this.groupsByMember) {
      this.groupsByMember = new Map();
      for (const population of SIDES.map((side) => this.comparison.populations[side])) {
        const byMembers = new Map(
          namedGroups(population.server).map((group) => [group.groups.members(group.dn), group]),
        );
        for (const [members, group] of byMembers)
          for (const member of population.mayBelongTo(members))
            valueAt(this.groupsByMember, member, () => []).push(group);
      }
    }
    return this.groupsByMember.get(identity) ?? [];
  }

  where(positions: readonly number[]): string {
    const { population } = this.comparison;
    const entries = positions.map((position) => population.entryAt(position));
    if (entries.length === 1) return entries[0]?.dn ?? '';
    return (
      countOf(entries.length, 'entry', 'entries') +
      under(
        population,
        entries.map(({ normalDn }) => normalDn),
      )
    );
  }
}
