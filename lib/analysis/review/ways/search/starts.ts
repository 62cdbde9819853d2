// Whose ways are sought. Identities that are alike share one search.
import { valueAt } from '@/lib/base/memo';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { decideAccess } from '@/lib/simulator/access/evaluate';
import { requesterOf } from '@/lib/simulator/access/request';
import { isOutside } from '../../identities';
import { numbering } from '../trusts/numbering';
import type { TrustIndex } from '../trusts/trust-index';
import type { FoundGain } from './gains';

export interface Start {
  /** The identity whose ways are tried. */
  readonly identity: number;
  /** All that can make the same moves. */
  readonly members: readonly number[];
  /** Unless they also have the same to gain: the members, by the trusts that they match. */
  readonly classes?: readonly (readonly number[])[];
}

/** Up to so many identities, each has its own search. */
const FEW_IDENTITIES = 40;
const FEW_PROFILES = 300;
const MAX_PER_KIND = 3;

/** A rootdn needs no way. A DN that a rule names is nobody until it has some means to log in. */
function canStart({ identities, server, population }: TrustIndex, identity: number): boolean {
  const means = identities.meansOf(identity);
  if (means !== 'named') return identities.canBind(identity) && means !== 'rootdn';
  const dn = population.dnOf(identity);
  return isOutside(server, dn) && !identities.standIns.has(dn);
}

export function reviewedIdentities(index: TrustIndex, as: NormalDn | undefined): number[] {
  const { population } = index;
  return as === undefined
    ? population.all.filter((each) => canStart(index, each))
    : population.numbersOf([as]);
}

function groupedBy(identities: readonly number[], keyOf: (identity: number) => number): number[][] {
  const groups = new Map<number, number[]>();
  for (const identity of identities) valueAt(groups, keyOf(identity), () => []).push(identity);
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

/** Those with the most to gain: the one who matches least, and others until each trust is new to one of them. */
function poorestOf({ holders }: TrustIndex, members: readonly number[]): number[] {
  const wealth = (identity: number): number =>
    holders.heldBy(identity).length + holders.relationsOf(identity).length;
  const [first = 0, ...others] = members.toSorted((a, b) => wealth(a) - wealth(b));
  const chosen = [first];
  let common = holders.heldBy(first);
  for (const identity of others) {
    const shared = common.filter((trust) => holders.of(trust).has(identity));
    if (shared.length === common.length) continue;
    common = shared;
    if (chosen.push(identity) === MAX_PER_KIND) break;
  }
  return chosen;
}

/** The largest groups come first, so that a search which is cut short has covered most identities. */
export function startsOf(index: TrustIndex, identities: readonly number[], isCoarse = false): Start[] {
  const alike = groupedBy(identities, (identity) =>
    identities.length > FEW_IDENTITIES ? index.profileOf(identity) : identity,
  );
  if (alike.length <= FEW_PROFILES && !isCoarse)
    return alike.map((members) => ({ identity: members[0] ?? 0, members }));
  return groupedBy(identities, (identity) => index.moverOf(identity)).flatMap((members) => {
    const numberOf = numbering();
    const classes = groupedBy(members, (member) =>
      numberOf(
        index.holders
          .heldBy(member)
          .map(({ id }) => id)
          .join(),
      ),
    );
    return poorestOf(
      index,
      classes.flatMap(([first]) => first ?? []),
    ).map((identity) => ({ identity, members, classes }));
  });
}

/** Those of a start's members to whom a gain is new, in lists that many proofs share. */
export function gainersOf(
  index: TrustIndex,
  { identity, members, classes }: Start,
  { probe, level }: FoundGain,
): readonly (readonly number[])[] {
  if (!classes) return [members];
  const { server, holders, population, connections } = index;
  const { entry, attribute } = probe;
  const database = server.accessDatabaseOf(entry.normalDn);
  const deciding = database.rules
    .forEntry(entry)
    .filter((rule) => rule.coversAttribute(attribute) !== false && rule.coversEntry(entry) !== false);
  const trusts = new Set(
    deciding.flatMap(({ source }) =>
      source.clauses.flatMap((clause) => index.permissionOf(clause)?.trusts ?? []),
    ),
  );
  const lacks = (member: number): boolean =>
    connections.on(entry, attribute).every((connection) => {
      const requester = requesterOf(population.dnOf(member), connection);
      return (
        decideAccess(database, { requester, entry, attribute, value: undefined }).allows(level) === false
      );
    });
  const verdicts = new Map<string, boolean>();
  return classes.filter(([first = 0, second = first]) => {
    const held = holders
      .heldBy(first)
      .reduce((text, trust) => (trusts.has(trust) ? `${text},${trust.id}` : text), '');
    // One may have it on this very entry, as its owner say, and still lack it on others.
    return first === identity || valueAt(verdicts, held, () => lacks(first) || lacks(second));
  });
}
