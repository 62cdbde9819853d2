// Moves by which an actor comes to act as somebody else.
import { type NormalDn, ROOT_DN, inScope } from '@/lib/ldap/dn/normal-dn';
import { type AuthzAttribute, authzPolicyOf } from '@/lib/simulator/identity/proxy';
import type { ProxyGrant } from '../trusts/proxy-grants';
import type { Plan, Situation } from '../search/situation';
import type { Actor } from '../search/steps';
import { type Edit, changesFor } from './edits';
import { editsToMatch } from './filter-edits';
import type { Move, MoveContext } from './move';
import { becoming, writableEntries } from './takeovers';

function naming(situation: Situation, name: AuthzAttribute, holder: NormalDn, other: NormalDn): Edit {
  const attribute = situation.index.server.schema.builtIn(name);
  return { dn: holder, attribute, operation: 'add', value: `dn.exact:${situation.nameOf(other)}` };
}

function* plansToActAs(
  situation: Situation,
  actor: Actor,
  actingAs: NormalDn,
  alternatives: readonly Edit[][],
): Generator<Plan> {
  for (const edits of alternatives)
    for (const replaces of [false, true]) {
      const changes = changesFor(situation, edits, replaces);
      if (changes) yield { changes, actor: { ...actor, actingAs } };
    }
}

/** The edits after which a value that names a group or a search also names `dn`. */
function editsToBeNamed(situation: Situation, { rule }: ProxyGrant, dn: NormalDn): Edit[][] {
  const { schema } = situation.index.server;
  if (rule.kind === 'group') {
    const attribute = rule.attribute ?? schema.describe('member');
    return attribute
      ? [[{ dn: rule.dn.normal, attribute, operation: 'add', value: situation.nameOf(dn) }]]
      : [];
  }
  const entry = situation.dataset.get(dn);
  return entry && rule.filter && inScope(dn, rule.base.normal, rule.scope)
    ? editsToMatch(rule.filter, true, entry, situation.index)
    : [];
}

export function* proxyMoves(context: MoveContext): Generator<Move> {
  const { situation, places } = context;
  const { index } = situation;
  const { server, population } = index;
  const policy = authzPolicyOf(server);
  if (policy === 'none') return;
  for (const actor of situation.actors) {
    if (actor.actingAs !== undefined || actor.dn === ROOT_DN) continue;
    const toActAs = (identity: number, tag: string, edits: (dn: NormalDn) => Edit[][]): Iterable<Move> => {
      const dn = population.dnOf(identity);
      return becoming(context, identity, {
        method: 'proxy',
        tag,
        plans: () => plansToActAs(situation, actor, dn, edits(dn)),
      });
    };
    const to = (dn: NormalDn): Edit => naming(situation, 'authzTo', actor.dn, dn);
    const from = (dn: NormalDn): Edit => naming(situation, 'authzFrom', dn, actor.dn);
    if (
      policy !== 'from' &&
      situation.mayWrite(situation.dataset.get(actor.dn), server.schema.builtIn('authzTo'))
    )
      for (const identity of index.everybody)
        yield* toActAs(identity, 'authzTo', (dn) =>
          policy === 'all' ? [[to(dn)], [to(dn), from(dn)]] : [[to(dn)]],
        );
    for (const place of policy === 'to' ? [] : places)
      for (const [identity] of writableEntries(context, place, 'authzFrom'))
        yield* toActAs(identity, 'authzFrom', (dn) => [[from(dn)]]);
    for (const [at, grant] of index.proxyGrants.entries()) {
      if (grant.attribute === 'authzTo' && grant.holders.includes(actor.dn))
        for (const identity of index.everybody)
          yield* toActAs(identity, String(at), (dn) => editsToBeNamed(situation, grant, dn));
      if (grant.attribute !== 'authzFrom') continue;
      const edits = editsToBeNamed(situation, grant, actor.dn);
      if (![...plansToActAs(situation, actor, ROOT_DN, edits)].some((plan) => situation.mayBegin(plan)))
        continue;
      for (const identity of population.numbersOf(grant.holders))
        yield* toActAs(identity, String(at), () => edits);
    }
  }
}
