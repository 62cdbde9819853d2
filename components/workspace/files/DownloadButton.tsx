import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { IconButton } from '@/components/ui/Button';
import { downloadFiles } from '@/components/ui/download';
import { useForDownload } from './use-for-download';

export function DownloadButton({ snapshot }: { snapshot: Snapshot }): ReactNode {
  const { name } = useWorkspace();
  const forDownload = useForDownload();
  return (
    <IconButton
      icon={Download}
      label="Download"
      onClick={() => void downloadFiles(name, snapshot.files.map(forDownload))}
    />
  );
}
