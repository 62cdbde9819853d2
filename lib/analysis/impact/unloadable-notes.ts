// The entries that load before a change of configuration, and no longer after it.
import { valueAt } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { scaled } from '@/lib/base/steps';
import type { Config } from '@/lib/config/model/types';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { loadFaultsInSteps } from '@/lib/simulator/stored/unloadable';
import type { BeforeAndAfter } from './comparison';

const MAX_NAMED = 5;

function suffixesOf({ databases }: Config): string {
  return JSON.stringify(databases.map(({ suffixes }) => suffixes));
}

/** slapadd passes overlays by, and what they would refuse of a client has findings of its own. */
function withoutOverlays(config: Config): Config {
  const { global, databases } = config;
  return {
    ...config,
    global: { ...global, overlays: [] },
    databases: databases.map((each) => ({ ...each, overlays: [] })),
  };
}

export function* unloadableEntries({
  before,
  after,
}: BeforeAndAfter<SimulatedServer>): Generator<number, { sentence: string; notes: string[] } | undefined> {
  if (before.schema.isSameAs(after.schema) && suffixesOf(before.config) === suffixesOf(after.config))
    return undefined;
  const later = yield* scaled(loadFaultsInSteps(withoutOverlays(after.config), after.dataset), 0, 0.5);
  if (later.lost.size === 0) return undefined;
  const earlier = yield* scaled(loadFaultsInSteps(withoutOverlays(before.config), before.dataset), 0.5, 1);
  // A DN's normal form may differ between two schemas.
  const lostBefore = new Set([...earlier.lost].map((dn) => before.dataset.get(dn)?.dn.toLowerCase()));
  const lost = [...later.lost]
    .flatMap((dn) => after.dataset.get(dn) ?? [])
    .filter(({ dn }) => !lostBefore.has(dn.toLowerCase()));
  if (lost.length === 0) return undefined;
  const byReason = new Map<string, { dn: string; count: number }>();
  for (const { dn, normalDn } of lost) {
    const reason = later.outcomes.get(normalDn)?.reason;
    if (reason !== undefined) valueAt(byReason, reason, () => ({ dn, count: 0 })).count++;
  }
  const notes = [...byReason]
    .slice(0, MAX_NAMED)
    .map(
      ([reason, { dn, count }]) =>
        `${dn}${count > 1 ? ` and ${countOf(count - 1, 'other entry', 'other entries')}` : ''} would no longer load. ${reason}`,
    );
  return { sentence: `${countOf(lost.length, 'entry', 'entries')} would no longer load.`, notes };
}
