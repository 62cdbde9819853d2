import type { Snapshot } from '@/lib/workspace/snapshot';

let draftCount = 0;
const draftIds = new WeakMap<Snapshot, number>();

/** A number that identifies a draft object, for query keys. */
export function draftId(draft: Snapshot): number {
  if (!draftIds.has(draft)) draftIds.set(draft, ++draftCount);
  return draftIds.get(draft) ?? 0;
}
