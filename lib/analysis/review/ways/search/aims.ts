// What a move is after: to match a trust, or to stop matching one that withholds.
import { memoize, valueAt } from '@/lib/base/memo';
import { type NormalDn, isWithin } from '@/lib/ldap/dn/normal-dn';
import { NO_ENTRY } from '../../../partition/dependence';
import type { TrustIndex } from '../trusts/trust-index';
import type { Trust } from '../trusts/trusts';
import type { Situation } from './situation';
import { type Actor, effectiveDn, requesterFor } from './steps';

export interface Aim {
  /** Equal for aims of which one is as good as the other. */
  readonly key: string;
  readonly trust: Trust;
  readonly leaves: boolean;
  /** For a pair condition or a filter, the entries on which it is to change, by position. */
  readonly targets: readonly number[];
  /** It is met by acting as this DN. */
  readonly actingAs?: NormalDn;
}

/** Of entries that would do equally well. */
const MAX_TARGETS = 3;

export class Aims {
  /** All that an identity matches. What it has on its own entry and below, everybody has. */
  readonly heldBy = memoize((identity: number): readonly Aim[] => {
    const { population } = this.index;
    const isOthers = (position: number): boolean =>
      !isWithin(population.entryAt(position).normalDn, population.dnOf(identity));
    return [...this.matchedBy(identity)].flatMap(([trust, targets]) =>
      this.at(trust, targets.filter(isOthers)),
    );
  });

  /** Where a trust lets one write, it matters whom the entry's own password would make one. */
  private readonly standingOf = memoize((position: number): string =>
    this.index.holders
      .heldBy(position + 1)
      .flatMap((trust) => (trust.isLever ? trust.id : []))
      .join(),
  );

  /** Whether a trust may lead to more although no gain shows: it is for some values, or for entries yet to be added. */
  readonly leadsUnseen = memoize(({ permissions }: Trust): boolean =>
    permissions.some(
      (each) =>
        this.index.levers.has(each) &&
        !!each.rule &&
        (!!each.clause?.ownValueOnly ||
          !!each.rule.source.target.value ||
          (each.database.keepsEntries &&
            this.index.coverage.regionsOf(each).length === 0 &&
            !each.rule.place.isGlobal)),
    ),
  );

  constructor(private readonly index: TrustIndex) {}

  at(trust: Trust, targets: readonly number[], leaves = false): Aim[] {
    const name = `${leaves ? '-' : '+'}${trust.id}`;
    if (trust.kind === 'identity' || trust.kind === 'rootdn')
      return [{ key: name, trust, leaves, targets: [] }];
    const byKey = new Map<string, number[]>();
    for (const position of targets) {
      const standing = trust.isLever ? this.standingOf(position) : '';
      const alike = valueAt(byKey, `${name} ${this.index.shapeOf(position + 1)} ${standing}`, () => []);
      if (alike.length < MAX_TARGETS) alike.push(position);
    }
    return [...byKey].map(([key, alike]) => ({ key, trust, leaves, targets: alike }));
  }

  /** The aims of no longer matching the trusts that withhold from an identity. */
  escapesOf(identity: number): Aim[] {
    return [...this.matchedBy(identity)].flatMap(([trust, targets]) =>
      trust.withholds ? this.at(trust, targets, true) : [],
    );
  }

  /** Each trust with samples of the entries on which it matches, if it depends on them. */
  private matchedBy(identity: number): Map<Trust, number[]> {
    const { holders, samplesOf } = this.index;
    const byTrust = new Map<Trust, number[]>(holders.heldBy(identity).map((trust) => [trust, []]));
    for (const { trust, entries } of holders.relationsOf(identity))
      for (const position of entries.length > MAX_TARGETS ? samplesOf(entries) : entries)
        valueAt(byTrust, trust, () => []).push(position);
    return byTrust;
  }

  /** The actors that one who logs in as `actor` can be by proxy: enough of them to have all that they match. */
  proxiesOf(actor: Actor): Actor[] {
    const { index } = this;
    const seen = new Set<string | number>();
    return index.proxyTargetsOf(actor.dn).flatMap((actingAs: NormalDn) => {
      const identity = index.identityOf(actingAs) ?? 0;
      const before = seen.size;
      seen.add(index.shapeOf(identity));
      for (const { key } of this.heldBy(identity)) seen.add(key);
      return seen.size > before ? { ...actor, actingAs } : [];
    });
  }
}

/** Whether an actor matches a trust, on the entry at `position` if it depends on one. */
export function matches(situation: Situation, actor: Actor, trust: Trust, position?: number): boolean {
  if (trust.kind === 'rootdn') return effectiveDn(actor) === trust.dn;
  if (trust.kind === 'filter') return false;
  const { population, server } = situation.index;
  // On its own entry a group counts even without its class, so that is where it matches most.
  const dn = position === undefined ? trust.known.group : population.entryAt(position).normalDn;
  const entry = (dn !== undefined && situation.dataset.get(dn)) || (position === undefined && NO_ENTRY);
  if (!entry) return false;
  const request = {
    requester: requesterFor(actor, {}),
    entry,
    attribute: server.schema.builtIn('entry'),
    value: undefined,
  };
  situation.effort.spent++;
  return situation.run(() => trust.compiled.test(request)) === true;
}

/** For each of an aim's targets, whether the actor meets it there. */
export function truthsOf(situation: Situation, actor: Actor, { trust, targets, leaves }: Aim): boolean[] {
  const positions = targets.length > 0 ? targets : [undefined];
  return positions.map((position) => matches(situation, actor, trust, position) !== leaves);
}
