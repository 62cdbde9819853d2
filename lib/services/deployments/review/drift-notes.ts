// Works out what a plan does with drift, the changes that were made outside the console.
import { listed } from '@/lib/base/sentence';
import { changedValues, compareServers, isSameSetting } from '@/lib/plan/model/compare';
import type { Difference, ServerConfig } from '@/lib/plan/types';

/** Whether any of the drifted values remain. A setting can differ from the known state for other reasons. */
function sharesValues(drift: Difference, result: Difference): boolean {
  const { added, removed } = changedValues(drift);
  if (added.length > 0) return added.some((value) => result.right.includes(value));
  return removed.length === 0 || removed.some((value) => !result.right.includes(value));
}

/** The drift that remains in `result`, wholly or partly. A deployment adopts it as the known state. */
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

export function describeDrift(drift: readonly Difference[]): string {
  return listed(drift.map(({ place, setting }) => `${setting ? `\`${setting}\` in ` : ''}the ${place}`));
}

export function driftWarnings(drift: readonly Difference[], adopted: readonly Difference[]): string[] {
  const reverted = drift.filter((each) => !adopted.includes(each));
  const changed = (part: readonly Difference[]): string =>
    `Somebody changed ${describeDrift(part)} outside the console.`;
  return [
    ...(adopted.length > 0
      ? [`${changed(adopted)} Going ahead adopts this drift, except where a step changes it.`]
      : []),
    ...(reverted.length > 0 ? [`${changed(reverted)} Going ahead takes this drift back.`] : []),
  ];
}
