import type { SourceFile } from '@/lib/config/source';
import { markedAsMasked } from '@/lib/config/stand-ins';
import { useWorkspace } from '@/components/shared/draft/use-workspace';

/** Prepares a workspace's file for download. A viewer's says that it is masked, and an editor's is left as it is. */
export function useForDownload(): (file: SourceFile) => SourceFile {
  return useWorkspace().canEdit ? (file) => file : markedAsMasked;
}
