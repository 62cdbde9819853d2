// Where the actors of a situation may be able to write. It errs on the side of too many.
import { memoize, valueAt } from '@/lib/base/memo';
import { holdsUrls } from '@/lib/config/grammars/access/group';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { CompiledRule } from '@/lib/simulator/access/rule';
import { type Aim, matches } from './aims';
import type { Region } from '../trusts/coverage';
import type { TrustIndex } from '../trusts/trust-index';
import { type Permission, type Trust, conditionOf, isDeliberate, isRelation } from '../trusts/trusts';
import type { Situation } from './situation';
import { type Actor, effectiveDn } from './steps';

/** Entries of one shape that one clause lets an actor write. */
export interface Place {
  readonly key: string;
  /** Undefined where no single rule is known to allow the writes. */
  readonly rule?: CompiledRule;
  /** The clause is for everybody, or for everybody of a branch. */
  readonly isForAll?: boolean;
  /** Positions, one of each kind. */
  readonly entries: readonly number[];
}

/** What an earlier step achieved for an actor. */
export interface WonAim {
  readonly actor: Actor;
  readonly aim: Aim;
}

const isPair = ({ kind }: Trust): boolean => kind === 'pair';

export class Places {
  private readonly byRule = new Map<CompiledRule | undefined, Permission[]>();
  /** The clauses that ask nothing of the requester. */
  private readonly forAnybody: readonly Permission[];

  /** The trusts that somebody can come to match without being named in a list. */
  private readonly unlisted: readonly Trust[];

  private readonly shapesIn = memoize((region: Region): number[][] => {
    const byShape = new Map<number, number[]>();
    for (const position of this.index.samplesOf(region.entries))
      valueAt(byShape, this.index.shapeOf(position + 1), () => []).push(position);
    return [...byShape.values()];
  });

  private readonly under = memoize((permission: Permission): Place[] =>
    this.index.coverage
      .regionsOf(permission)
      .flatMap(this.shapesIn)
      .map((entries, at) => ({
        key: `${permission.id} ${at}`,
        rule: permission.rule,
        isForAll: !isDeliberate(permission),
        entries,
      })),
  );

  private readonly broadPermissionsOf = memoize((trust: Trust) =>
    trust.permissions.filter(
      (each) => this.index.levers.has(each) && !each.isSelf && !each.trusts.some(isRelation),
    ),
  );

  constructor(private readonly index: TrustIndex) {
    const writing = [...index.levers];
    for (const permission of writing) valueAt(this.byRule, permission.rule, () => []).push(permission);
    this.unlisted = index.trusts.all.filter((trust) => {
      const condition = conditionOf(trust);
      const isListing =
        condition?.kind === 'group'
          ? !holdsUrls(condition.attribute.type)
          : condition?.kind === 'dn' && condition.scope === 'base';
      return trust.kind === 'identity' && !isListing;
    });
    this.forAnybody = writing.filter(
      ({ trusts, isSelf }) => !isSelf && trusts.every((each) => isPair(each) && !isRelation(each)),
    );
  }

  of(situation: Situation, won: readonly WonAim[]): Place[] {
    const places = situation.actors.flatMap((actor) => this.ofActor(situation, actor, won));
    return [...new Map(places.map((place) => [place.key, place])).values()];
  }

  /** The trusts on the identity alone that an actor matches. */
  heldBy(situation: Situation, actor: Actor, won: readonly WonAim[]): readonly Trust[] {
    const heldAt = (dn: NormalDn): readonly Trust[] =>
      this.index.holders.heldBy(this.index.identityOf(dn) ?? -1);
    if (situation.steps.length === 0 && actor.actingAs === undefined) return heldAt(actor.dn);
    // A renamed entry may keep its groups.
    const dns = [actor.dn, effectiveDn(actor), ...situation.steps.map((step) => step.actor.dn)];
    const likely = new Set([...dns.flatMap(heldAt), ...won.map(({ aim }) => aim.trust), ...this.unlisted]);
    return [...likely].filter((trust) => !isPair(trust) && matches(situation, actor, trust));
  }

  private ofActor(situation: Situation, actor: Actor, won: readonly WonAim[]): Place[] {
    const { index } = this;
    const held = new Set(this.heldBy(situation, actor, won));
    const applies = ({ trusts }: Permission): boolean =>
      trusts.every((each) => isPair(each) || held.has(each));
    const broad = [...this.forAnybody, ...[...held].flatMap(this.broadPermissionsOf).filter(applies)];
    const identity = index.identityOf(effectiveDn(actor)) ?? 0;
    const related = new Map<string, Place & { entries: number[] }>();
    const relate = (position: number, name: string, fits: (permission: Permission) => boolean): void => {
      for (const rule of index.coverage.regionAt[position]?.rules ?? [])
        for (const permission of this.byRule.get(rule) ?? []) {
          if (!fits(permission) || !applies(permission)) continue;
          const key = `${permission.id} ${name}`;
          valueAt(related, key, () => ({ key, rule, entries: [] })).entries.push(position);
        }
    };
    relate(identity - 1, `own ${identity}`, ({ trusts }) => !trusts.some(isRelation));
    const relations = [
      ...index.relatedSamplesOf(identity),
      ...won.flatMap(({ actor: winner, aim }) =>
        effectiveDn(winner) === effectiveDn(actor) ? { trust: aim.trust, entries: aim.targets } : [],
      ),
    ];
    for (const { trust, entries } of relations.filter((each) => each.trust.isLever))
      for (const position of entries)
        relate(position, `${identity} ${index.shapeOf(position + 1)}`, ({ trusts }) =>
          trusts.includes(trust),
        );
    // An entry that a step moved into or out of a filter may be under any rule now.
    const refiltered = won.flatMap(({ aim: { trust, targets, key } }) =>
      trust.kind === 'filter' ? { key, entries: targets } : [],
    );
    return [...broad.flatMap(this.under), ...related.values(), ...refiltered];
  }
}
