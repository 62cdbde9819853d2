// The drafts in this browser's storage.
import { del, get, keys, set } from 'idb-keyval';
import type { Revision } from '@/lib/services/workspaces/revisions';
import type { Snapshot } from '@/lib/workspace/snapshot';

export interface DraftState {
  /** The revision that the draft started from. */
  readonly base: Revision;
  readonly draft: Snapshot;
  readonly isDirty: boolean;
}

/** A viewer's draft is one of masked text, so it is kept apart from the one that they have as an editor. */
export interface DraftPlace {
  readonly accountId: string;
  readonly workspaceId: string;
  readonly isMasked: boolean;
}

export interface KeptDraft extends DraftState {
  readonly place: DraftPlace;
  /** Release 0.1.0 did not keep it. */
  readonly workspaceName?: string;
}

export function keyOf({ accountId, workspaceId, isMasked }: DraftPlace): string {
  return `draft/${accountId}/${workspaceId}/${isMasked ? 'masked' : 'whole'}`;
}

export async function readKeptDraft(place: DraftPlace): Promise<KeptDraft | undefined> {
  const kept = await get<Omit<KeptDraft, 'place'>>(keyOf(place)).catch(() => undefined);
  return kept && { ...kept, place };
}

export async function listKeptDrafts(
  accountId: string,
  isWanted: (place: DraftPlace) => boolean,
): Promise<KeptDraft[]> {
  const places = (await keys<string>().catch(() => [])).flatMap((key) => {
    const [kind, owner, workspaceId = '', text] = key.split('/');
    return kind === 'draft' && owner === accountId
      ? { accountId, workspaceId, isMasked: text === 'masked' }
      : [];
  });
  return (await Promise.all(places.filter(isWanted).map(readKeptDraft))).filter((kept) => kept !== undefined);
}

export function keepDraft({ place, ...kept }: KeptDraft): Promise<void> {
  return set(keyOf(place), kept);
}

export function dropDraft(place: DraftPlace): Promise<void> {
  return del(keyOf(place));
}
