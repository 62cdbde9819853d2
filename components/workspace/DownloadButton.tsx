import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { IconButton } from '../ui/Button';
import { downloadFiles } from './download';
import { useWorkspace } from './use-workspace';

export function DownloadButton({ snapshot }: { snapshot: Snapshot }): ReactNode {
  const { name } = useWorkspace();
  return (
    <IconButton icon={Download} label="Download" onClick={() => void downloadFiles(name, snapshot.files)} />
  );
}
