'use client';
import { createContext, use, type ReactNode } from 'react';
import type { Place } from '@/lib/simulator/trace';
import { editorPath } from '@/components/paths';
import { WorkspaceContext } from '@/components/shared/draft/use-workspace';
import { Link } from '@/components/ui/Link';

export const AreLinesLinked = createContext(true);

const SHAPE = 'max-w-56 shrink-0 truncate text-xs leading-5 whitespace-nowrap tabular-nums';

/** Opens the editor at a line. The file is named unless it is the main one. */
export function LineLink({ place: { file, line } }: { place: Place }): ReactNode {
  const workspace = use(WorkspaceContext);
  const label = file === workspace?.draft.mainPath ? `line ${line}` : `${file.replace(/.*\//, '')}:${line}`;
  if (!use(AreLinesLinked) || !workspace) return <span className={`${SHAPE} text-muted`}>{label}</span>;
  return (
    <Link
      href={editorPath(workspace.id, file, line)}
      title={`${file}, line ${line}`}
      className={`${SHAPE} text-accent hover:underline`}
    >
      {label}
    </Link>
  );
}
