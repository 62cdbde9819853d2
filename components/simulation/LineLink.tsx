'use client';
import Link from 'next/link';
import type { ReactNode } from 'react';
import type { Place } from '@/lib/policy/trace';
import { editorPath } from '../paths';
import { useWorkspace } from '../workspace/use-workspace';

/** Opens the editor at a line. The file is named unless it is the main one. */
export function LineLink({ place: { file, line } }: { place: Place }): ReactNode {
  const { id, draft } = useWorkspace();
  return (
    <Link
      href={editorPath(id, file, line)}
      prefetch={false}
      title={`${file}, line ${line}`}
      className="max-w-56 shrink-0 truncate text-xs leading-5 whitespace-nowrap text-accent tabular-nums hover:underline"
    >
      {file === draft.mainPath ? `line ${line}` : `${file.replace(/.*\//, '')}:${line}`}
    </Link>
  );
}
