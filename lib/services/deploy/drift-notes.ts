// Says what a plan does with the changes that were made behind the console's back.
import { compareServers, isSameSetting } from '@/lib/plan/compare';
import type { Difference, ServerConfig } from '@/lib/plan/types';
import { listed } from '@/lib/policy/access/describe';

/** The drift of which something is left in `result`. A deployment takes that for the known state. */
export function driftLeftIn(
  result: ServerConfig,
  known: ServerConfig,
  drift: readonly Difference[],
): Difference[] {
  const left = compareServers(known, result);
  return drift.filter((each) => left.some((other) => isSameSetting(each, other)));
}

export function nameDrift(drift: readonly Difference[]): string {
  return listed(drift.map(({ place, setting }) => `${setting ? `\`${setting}\` in ` : ''}the ${place}`));
}

export function driftWarnings(drift: readonly Difference[], adopted: readonly Difference[]): string[] {
  const takenBack = drift.filter((each) => !adopted.includes(each));
  const changed = (part: readonly Difference[]): string =>
    `Somebody changed ${nameDrift(part)} outside the console.`;
  return [
    ...(adopted.length > 0
      ? [`${changed(adopted)} Going ahead adopts this drift, except where a step changes it.`]
      : []),
    ...(takenBack.length > 0 ? [`${changed(takenBack)} Going ahead takes this drift back.`] : []),
  ];
}
