import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { IconButton } from '@/components/ui/Button';
import { downloadFiles } from '@/components/ui/download';
import { useWorkspace } from '@/components/shared/draft/use-workspace';

export function DownloadButton({ snapshot }: { snapshot: Snapshot }): ReactNode {
  const { name } = useWorkspace();
  return (
    <IconButton icon={Download} label="Download" onClick={() => void downloadFiles(name, snapshot.files)} />
  );
}
