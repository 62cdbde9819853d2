import type { ReactNode } from 'react';
import type { DatasetSnapshot } from '@/lib/services/workspaces/workspaces';
import { Badge } from '@/components/ui/Badge';
import { formatTime } from '@/components/ui/text/format';
import { readableDn } from '@/components/ui/text/readable-dn';

export function SnapshotBadge({ snapshot }: { snapshot: DatasetSnapshot }): ReactNode {
  const { complete, takenAt, takenAs, gaps } = snapshot;
  return (
    <span title={gaps.join(' ') || 'It holds all that this identity may read.'}>
      <Badge tone={complete ? 'neutral' : 'warn'}>
        {complete ? 'Complete' : 'Incomplete'} snapshot of {formatTime(takenAt)}, as{' '}
        {readableDn(takenAs) || 'anonymous'}
      </Badge>
    </span>
  );
}
