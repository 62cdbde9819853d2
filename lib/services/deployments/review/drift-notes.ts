// Says what a plan does with the changes that were made behind the console's back.
import { changedValues, compareServers, isSameSetting } from '@/lib/plan/model/compare';
import type { Difference, ServerConfig } from '@/lib/plan/types';
import { listed } from '@/lib/base/sentence';

/** A setting can differ from the known state and still have lost all that the drift did to it. */
function sharesValues(drift: Difference, result: Difference): boolean {
  const { added, removed } = changedValues(drift);
  if (added.length > 0) return added.some((value) => result.right.includes(value));
  return removed.length === 0 || removed.some((value) => !result.right.includes(value));
}

/** The drift of which something is left in `result`. A deployment takes that for the known state. */
export function driftLeftIn(
  result: ServerConfig,
  known: ServerConfig,
  drift: readonly Difference[],
): Difference[] {
  const left = compareServers(known, result);
  return drift.filter((each) =>
    left.some((other) => isSameSetting(each, other) && sharesValues(each, other)),
  );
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
