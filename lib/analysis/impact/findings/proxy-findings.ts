// Changes in who may act as whom.
import { valueAt } from '@/lib/base/memo';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { requesterOf } from '@/lib/simulator/access/request';
import { grantsOf, pairsOfGrant } from '@/lib/simulator/identity/grants';
import { authzPolicyOf, mayActAs } from '@/lib/simulator/identity/proxy';
import { whyOmitted } from '@/lib/simulator/omitted-attributes';
import { Operation, orUndetermined } from '@/lib/simulator/operations/operation';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { type Comparison, onBothSides } from '../comparison';
import type { ImpactFinding } from '../types';
import { findingFrom } from './finding';
import type { GroupNamer } from './group-namer';

type Pair = Readonly<Record<'as' | 'to', NormalDn>>;

const EFFECTS = {
  gain: 'can now act',
  loss: 'can no longer act',
  undetermined: 'may or may not be able to act',
};

function operationOf(server: SimulatedServer, dn: NormalDn): Operation {
  return new Operation(server, { ...requesterOf(dn), operation: 'search' }, undefined);
}

function policyLines(comparison: Comparison): ImpactFinding['lines'] {
  return comparison.lines([
    onBothSides((side) => comparison.simulators[side].server.frontend.lineOf('authz-policy')),
  ]);
}

/** For a change of policy that touches no pair of the dataset. */
function policyFinding(comparison: Comparison, change: string): ImpactFinding {
  const { server, dns } = comparison.population;
  const omitted = whyOmitted(server, server.schema.builtIn('authzTo'));
  return findingFrom(
    comparison,
    { kind: 'proxy', as: dns[1], to: `dn:${dns[2] ?? ''}` },
    {
      kind: 'proxy',
      direction: omitted ? 'undetermined' : 'change',
      risk: omitted ? 'medium' : 'low',
      sentence: `Who may act as another now follows ${change}. ${omitted?.reason ?? 'This affects no authzTo or authzFrom of the dataset.'}`,
      identities: [],
      lines: policyLines(comparison),
    },
  );
}

export function* proxyFindings(
  comparison: Comparison,
  wording: GroupNamer,
): Generator<number, ImpactFinding[]> {
  const { population } = comparison;
  const servers = onBothSides((side) => comparison.simulators[side].server);
  const { before, after } = onBothSides((side) => authzPolicyOf(servers[side]));
  if (before === 'none' && after === 'none') return [];
  const grants = grantsOf(servers.after);
  const groups = new Map<string, { direction: keyof typeof EFFECTS; attribute: string; pairs: Pair[] }>();
  for (const [done, grant] of grants.entries()) {
    yield done / grants.length;
    const holder = operationOf(servers[after === 'none' ? 'before' : 'after'], grant.holders[0] ?? ROOT_DN);
    for (const pair of pairsOfGrant(holder, grant, population.dns).pairs) {
      const allowed = onBothSides((side) =>
        orUndetermined(() => mayActAs(operationOf(servers[side], pair.as), pair.to).allowed),
      );
      if (allowed.before === allowed.after) continue;
      const isKnown = allowed.before !== undefined && allowed.after !== undefined;
      const direction: keyof typeof EFFECTS = !isKnown ? 'undetermined' : allowed.after ? 'gain' : 'loss';
      valueAt(groups, `${direction} ${grant.attribute}`, () => ({
        direction,
        attribute: grant.attribute,
        pairs: [],
      })).pairs.push(pair);
    }
  }
  if (groups.size === 0 && before !== after)
    return [policyFinding(comparison, `authz-policy ${after} instead of ${before}`)];
  return [...groups.values()].map(({ direction, attribute, pairs }) => {
    const actors = population.numbersOf(new Set(pairs.map(({ as }) => as)));
    const [{ as, to } = { as: ROOT_DN, to: ROOT_DN }] = pairs;
    const whom = pairs.every((pair) => pair.to === to) ? to : `others, such as ${to}`;
    return findingFrom(
      comparison,
      { kind: 'proxy', as, to: `dn:${to}` },
      {
        kind: 'proxy',
        direction,
        risk: 'high',
        sentence: `${actors.length > 0 ? wording.who(actors).text : as} ${EFFECTS[direction]} as ${whom}, through ${attribute}.`,
        ...wording.list(actors),
        ...(before !== after && { lines: policyLines(comparison) }),
      },
    );
  });
}
