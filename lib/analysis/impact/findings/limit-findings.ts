import { valueAt } from '@/lib/base/memo';
import { listed } from '@/lib/base/sentence';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { LIMIT_NAMES, type Limits, limitsFor, limitsTable } from '@/lib/simulator/limits/resolve';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { Unknown } from '@/lib/simulator/truth';
import { type BeforeAndAfter, type Comparison, SIDES, onBothSides } from '../comparison';
import type { ImpactFinding } from '../types';
import { findingFrom } from './finding';
import type { GroupNamer } from './group-namer';

/** The suffixes, and the bases that `dn.this` selectors single out. */
function searchBases(server: SimulatedServer): NormalDn[] {
  return server.databases
    .filter(
      ({ definition, isSubordinate }) => !isSubordinate && !/^(config|monitor)$/.test(definition?.type ?? ''),
    )
    .flatMap((database) => [
      ...database.suffixes,
      ...limitsTable(database).lines.flatMap(({ rule: { selector }, matches }) =>
        selector.kind === 'dn' && selector.subject === 'this'
          ? (server.dataset.entries.find(({ normalDn }) => matches(ROOT_DN, normalDn) === true)?.normalDn ??
            [])
          : [],
      ),
    ]);
}

function describeLimitChange({ before, after }: BeforeAndAfter<Limits | Unknown>): string {
  if (before instanceof Unknown || after instanceof Unknown)
    return before instanceof Unknown === after instanceof Unknown ? '' : 'limits that cannot be told';
  const byChange = new Map<string, string[]>();
  for (const name of LIMIT_NAMES) {
    if (before[name].value !== after[name].value)
      valueAt(
        byChange,
        `${after[name].value.toLocaleString('en')} instead of ${before[name].value.toLocaleString('en')}`,
        () => [],
      ).push(name);
  }
  return [...byChange].map(([change, names]) => `${listed(names)} ${change}`).join('; ');
}

export function* limitFindings(
  comparison: Comparison,
  wording: GroupNamer,
): Generator<number, ImpactFinding[]> {
  const { population, populations } = comparison;
  const bases = [...new Set(SIDES.flatMap((side) => searchBases(populations[side].server)))];
  const groups = new Map<
    string,
    { base: NormalDn; change: string; spans: BeforeAndAfter<Span | undefined>; identities: number[] }
  >();
  for (const [done, base] of bases.entries()) {
    yield done / bases.length;
    const { before, after } = onBothSides((side) => populations[side].server.superiorOf(base));
    const known = new Map<unknown, Map<unknown, number[] | null>>();
    for (const identity of before && after ? population.all : []) {
      const limits = onBothSides((side) =>
        limitsFor(
          (side === 'before' ? before : after) ?? population.server.frontend,
          populations[side].dnOf(identity),
          base,
        ),
      );
      const group = valueAt(
        valueAt(known, limits.before, () => new Map<unknown, number[] | null>()),
        limits.after,
        () => {
          const change = describeLimitChange(limits);
          const name = LIMIT_NAMES.find((each) => change.includes(each)) ?? 'size.soft';
          const spans = onBothSides((side) =>
            limits[side] instanceof Unknown ? undefined : limits[side][name].span,
          );
          return change
            ? valueAt(groups, `${base} ${change}`, () => ({ base, change, spans, identities: [] })).identities
            : null;
        },
      );
      group?.push(identity);
    }
  }
  return [...groups.values()].map(({ base, change, spans, identities }) => {
    const who = wording.who(identities);
    const names = wording.list(identities);
    const sentence = `${who.text} ${who.isPlural ? 'get' : 'gets'} ${change} when searching ${base || 'the whole tree'}.`;
    return findingFrom(
      comparison,
      { kind: 'limits', as: names.identities[0], base },
      {
        kind: 'limits',
        direction: 'change',
        risk: 'medium',
        sentence,
        ...names,
        lines: comparison.lines([spans]),
      },
    );
  });
}
