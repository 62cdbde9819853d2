import type { ReactNode } from 'react';
import type { SandboxNote } from '@/lib/config/sandbox/notes';
import { editorPath } from '@/components/paths';
import { Table } from '@/components/ui/layout/Table';
import { Link } from '@/components/ui/Link';

export function SandboxNotes({
  notes,
  workspaceId,
}: {
  notes: readonly SandboxNote[];
  workspaceId?: string;
}): ReactNode {
  return (
    <Table columns={['What', 'Why', 'Where']}>
      {notes.map(({ subject, reason, file, line }, index) => (
        <tr key={index}>
          <td className="font-mono text-xs wrap-anywhere">{subject}</td>
          <td className="wrap-anywhere text-muted">{reason}</td>
          <td className="font-mono text-xs whitespace-nowrap">
            {file && workspaceId && (
              <Link href={editorPath(workspaceId, file, line)} className="text-accent hover:underline">
                {file}:{line}
              </Link>
            )}
          </td>
        </tr>
      ))}
    </Table>
  );
}
