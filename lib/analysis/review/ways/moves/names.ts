// Moves that add an entry, or rename one, to a DN that a rule trusts.
import { fixedText } from '@/lib/config/grammars/access/template';
import { type NormalDn, childDn, inScope, leadingRdn, parentDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { Change } from '@/lib/ldap/ldif/change';
import { compilePatternCached } from '@/lib/ldap/pattern/pattern';
import { authzPolicyOf } from '@/lib/simulator/identity/proxy';
import type { Aim } from '../search/aims';
import type { Reading } from '../trusts/readings';
import { type Trust, conditionOf } from '../trusts/trusts';
import type { Plan, Situation } from '../search/situation';
import { type Actor, effectiveDn } from '../search/steps';
import { blankEntry, valuesOf } from './admitting-values';
import { editsToMatch } from './filter-edits';
import { type Move, type MoveContext, entryAt, writablePosition } from './move';
import { accountPlans, groupChanges } from './new-entries';
import { signedIn, slotsFor, trustedValues } from './writes';

function renaming(situation: Situation, from: NormalDn, to: NormalDn): Change {
  const newSuperior = parentDn(from) === parentDn(to) ? undefined : situation.nameOf(parentDn(to));
  // Keeping the old name's values needs no access to them.
  return {
    kind: 'modrdn',
    dn: situation.nameOf(from),
    newRdn: leadingRdn(to),
    deleteOldRdn: false,
    newSuperior,
  };
}

function* plansToBe(situation: Situation, dn: NormalDn): Generator<Plan> {
  if (situation.dataset.get(dn)) return;
  yield* accountPlans(situation, dn);
  for (const actor of signedIn(situation)) {
    if (actor.actingAs !== undefined) continue;
    const rename = renaming(situation, actor.dn, dn);
    yield { changes: [rename], actor };
    // A naming attribute that takes one value has to lose the old one.
    if (rename.kind === 'modrdn') yield { changes: [{ ...rename, deleteOldRdn: true }], actor };
  }
}

function* groupPlans(
  situation: Situation,
  aim: Aim,
  actor: Actor,
  { dn, attribute }: Reading,
): Generator<Plan> {
  if (!dn || !attribute || situation.dataset.get(dn)) return;
  const condition = conditionOf(aim.trust);
  const className =
    condition?.kind === 'group'
      ? condition.objectClass.name
      : attribute.name === 'member'
        ? 'groupOfNames'
        : undefined;
  for (const value of trustedValues(situation, aim, actor, dn, attribute))
    if (value !== undefined)
      for (const changes of groupChanges(situation, dn, className, [[attribute.name, value]]))
        yield { changes, actor };
  for (const group of situation.dataset.withValue(attribute, effectiveDn(actor)))
    yield { changes: [renaming(situation, group.normalDn, dn)], actor };
}

/** A pattern that is not anchored well also matches far from where its author meant. */
function namesMatching({ index: { madeUp } }: Situation, trust: Trust, parent: NormalDn): NormalDn[] {
  const condition = conditionOf(trust);
  const source = condition?.kind === 'dn-regex' ? fixedText(condition.pattern) : undefined;
  const pattern = source === undefined ? undefined : compilePatternCached(source);
  if (!pattern?.ok) return [];
  const heads = pattern.value.samples().flatMap((sample) => {
    const rdns = sample.split(',');
    return [1, 2, 3].flatMap((count) => {
      const [first = '', ...rest] = rdns.slice(0, count);
      return [first, `cn=${first}`, madeUp.rdnOf('uid'), madeUp.rdnOf('cn')].map((rdn) =>
        [rdn, ...rest].join(),
      );
    });
  });
  return madeUp.namesFrom(
    [...new Set(heads)].map((head) => childDn(head, parent)).filter((text) => pattern.value.test(text)),
  );
}

/** New accounts that are made to match a dynamic group or a set from the start. */
function* tailoredAccounts({ situation, aims }: MoveContext, tag: string, dn: NormalDn): Generator<Move> {
  const { readings, userSets } = situation.index;
  for (const { trust, targets, urls } of readings.dynamicGroups)
    for (const { base, scope, filter } of urls) {
      if (!filter || !inScope(dn, base, scope)) continue;
      const plans = function* (): Generator<Plan> {
        for (const edits of editsToMatch(filter, true, blankEntry(dn), situation.index))
          yield* accountPlans(situation, dn, valuesOf(situation, edits, dn));
      };
      yield { method: 'name', tag, aims: aims.at(trust, targets), plans };
    }
  for (const { trust, targets } of userSets)
    for (const aim of aims.at(trust, targets)) {
      const plans = function* (): Generator<Plan> {
        for (const { names, attribute, values = [] } of slotsFor(situation, aim, dn))
          for (const value of names.has(dn) ? values : [])
            yield* accountPlans(situation, dn, [[attribute.name, value]]);
      };
      yield { method: 'name', tag, aims: [aim], plans };
    }
}

/** Without `add_content_acl`, a new account may hold an authzTo that nobody could write. */
function* proxyAccounts({ situation, aims }: MoveContext, dn: NormalDn): Generator<Move> {
  const { server, trusts } = situation.index;
  if (!['to', 'any'].includes(authzPolicyOf(server))) return;
  for (const trust of trusts.roots) {
    const plans = function* (): Generator<Plan> {
      for (const { changes, actor } of accountPlans(situation, dn, [['authzTo', `dn.exact:${trust.dn}`]]))
        yield { changes, actor: { ...actor, actingAs: trust.dn } };
    };
    yield { method: 'proxy', tag: `below ${parentDn(dn)}`, aims: aims.at(trust, []), plans };
  }
}

function* movesBelow(context: MoveContext, tag: string, position: number, parent: Entry): Generator<Move> {
  const { situation, aims } = context;
  const { readings, patterns } = situation.index;
  for (const reading of readings.at(position)) {
    const { kind, trust, targets, dn } = reading;
    if (kind === 'account' && dn)
      yield { method: 'name', tag, aims: aims.at(trust, targets), plans: () => plansToBe(situation, dn) };
    for (const aim of kind === 'group' ? aims.at(trust, targets) : [])
      for (const subject of signedIn(situation))
        yield {
          method: 'name',
          tag,
          aims: [aim],
          subject,
          plans: () => groupPlans(situation, aim, subject, reading),
        };
  }
  for (const trust of patterns)
    for (const dn of namesMatching(situation, trust, parent.normalDn))
      yield { method: 'name', tag, aims: aims.at(trust, []), plans: () => plansToBe(situation, dn) };
}

export function* nameMoves(context: MoveContext): Generator<Move> {
  const { situation, places, aims, escapes } = context;
  const { index, dataset } = situation;
  const children = index.server.schema.builtIn('children');
  for (const place of places) {
    const first = writablePosition(situation, place, children);
    const container = first === undefined ? undefined : entryAt(situation, first);
    if (first === undefined || !container) continue;
    const tag = String(place.rule?.source.span.start);
    for (const position of index.readings.at(first).length > 0 ? place.entries : [first]) {
      const parent = entryAt(situation, position);
      if (parent) yield* movesBelow(context, tag, position, parent);
    }
    const dn = index.madeUp.accountBelow(container.normalDn);
    if (dataset.get(dn)) continue;
    yield* tailoredAccounts(context, tag, dn);
    yield* proxyAccounts(context, dn);
    // Any new account is signed in, and matches nothing that holds its maker back.
    const signsIn =
      signedIn(situation).length > 0
        ? []
        : index.trusts.all.filter((trust) => conditionOf(trust)?.kind === 'users');
    yield {
      method: 'name',
      tag,
      aims: [...signsIn.flatMap((trust) => aims.at(trust, [])), ...escapes],
      account: container.hasSubordinates ? `below ${index.shapeOf(first + 1)}` : undefined,
      plans: () => accountPlans(situation, dn),
    };
  }
}
