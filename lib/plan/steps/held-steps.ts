// A write during a reindex freezes all clients, and a timed revert is such a write. So index steps are held
// back until a change is confirmed.
import { entriesNamed } from '@/lib/config/catalog/catalog';
import type { AttributeName } from '@/lib/config/catalog/names';
import { afterWrites } from '../model/apply-writes';
import { compareServers, isSameSetting } from '../model/compare';
import type { ServerConfig, Step } from '../types';

/** Whether a step changes an index. A removal counts too, since its revert would build the index again. */
export function changesIndex({ flags, write }: Step): boolean {
  const isIndex = (attribute: string): boolean =>
    entriesNamed(attribute).some(({ live }) => live === 'reindex');
  return (
    flags.includes('reindex') ||
    (write.kind === 'modify' && write.changes.some(({ attribute }) => isIndex(attribute)))
  );
}

/** The position of the first step that waits. Later steps may depend on it, so they wait too. */
export function firstHeldStep(steps: readonly Step[]): number | undefined {
  const position = steps.findIndex(changesIndex);
  return position < 0 ? undefined : position;
}

export function describeHeldSteps(first: number, count: number): string {
  const which = first + 1 === count ? `Step ${count} waits` : `Steps ${first + 1} to ${count} wait`;
  return `${which} until the change is kept, since a revert could freeze all clients while slapd builds an index.`;
}

export function afterSteps(server: ServerConfig, steps: readonly Step[]): ServerConfig {
  return afterWrites(
    server,
    steps.map(({ write }) => write),
  );
}

const SUFFIX: AttributeName = 'olcSuffix';

function databasesOf({ entries }: ServerConfig): string {
  return entries
    .flatMap(({ dn, attributes }) => (attributes[SUFFIX] ? JSON.stringify([dn, attributes[SUFFIX]]) : []))
    .sort()
    .join();
}

/**
 * How many of the held steps have been applied to a server. `kept` is its configuration before them.
 * Undefined if somebody else's change conflicts with the remaining steps.
 */
export function countHeldStepsDone(
  kept: ServerConfig,
  held: readonly Step[],
  now: ServerConfig,
): number | undefined {
  const own = compareServers(kept, afterSteps(kept, held));
  for (let count = held.length; count >= 0; count--) {
    const expected = afterSteps(kept, held.slice(0, count));
    const foreign = compareServers(expected, now);
    if (foreign.length === 0) return count;
    // After somebody else's change, which the plan did not take into account, only index steps are safe to run.
    const hasNoConflict =
      held.slice(count).every(changesIndex) &&
      databasesOf(expected) === databasesOf(now) &&
      !foreign.some((each) => own.some((other) => isSameSetting(each, other)));
    if (hasNoConflict) return count;
  }
  return undefined;
}
