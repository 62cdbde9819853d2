import { sourceToBytes } from '@/lib/config/source';
import type { Revision } from '@/lib/services/workspaces/revisions';
import { mergeSnapshots } from '@/lib/workspace/merge';
import { decodeSourceFile } from '@/lib/workspace/read-file';
import type { Snapshot } from '@/lib/workspace/snapshot';
import type { DraftState } from './kept-drafts';

function readAgain(snapshot: Snapshot): Snapshot {
  const files = snapshot.files.map((file) =>
    file.encoding === 'windows-1252' ? decodeSourceFile(file.path, sourceToBytes(file)) : file,
  );
  return { ...snapshot, files };
}

/** Release 0.1.0 could begin a draft from masked or misread text. This moves its edits onto the real revision. */
export function repairDraft({ base, draft }: DraftState, real: Revision): Snapshot {
  const sides = { base: readAgain(base), mine: readAgain(draft), theirs: real };
  return mergeSnapshots(sides, `revision ${real.number}`).snapshot;
}
