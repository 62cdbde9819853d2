'use client';

import { useEffect, useState, type ReactNode } from 'react';
import { fileAt } from '@/lib/workspace/snapshot';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { MonacoHost } from '@/components/shared/monaco/TextViews';
import { DropZone } from '@/components/ui/forms/DropZone';
import { useIsWide } from '@/components/ui/hooks/use-is-wide';
import { Page } from '@/components/ui/layout/Page';
import { startLanguage } from '@/components/workspace/language/use-language';
import { DraftActions, DraftStatus } from './DraftActions';
import { FileBar } from './FileBar';
import { FilesPane } from './panes/FilesPane';
import { InspectorPane } from './panes/InspectorPane';
import { OutlinePane } from './panes/OutlinePane';
import { ProblemsPane } from './panes/ProblemsPane';
import { useClauseHints } from './use-clause-hints';
import { useDatasetDns } from './use-dataset-dns';
import { useEditorSession } from './use-editor-session';
import { useFileUpload } from './use-file-upload';
import { useProblems } from './use-problems';

// The worker then loads while Monaco keeps this thread busy.
if (typeof window !== 'undefined') startLanguage();

export function EditorScreen(): ReactNode {
  const { draft } = useWorkspace();
  const { attach, session, cursor } = useEditorSession();
  useDatasetDns();
  useClauseHints(session);
  const { upload, dialog } = useFileUpload();
  const isWide = useIsWide();
  const [isInspecting = isWide, setInspecting] = useState<boolean>();
  const { problems, error, isCurrent } = useProblems();
  useEffect(() => {
    if (problems && isCurrent) session?.models.showProblems(problems.list);
  }, [session, problems, isCurrent]);

  const file = fileAt(draft, cursor.path);
  const showLine = (path: string, lineNumber: number): void => session?.show(path, { lineNumber, column: 1 });
  return (
    <Page
      title="Editor"
      toolbar={<DraftStatus />}
      actions={<DraftActions errorCount={problems?.errors ?? 0} onShow={showLine} />}
      flush
    >
      <DropZone onFiles={upload} className="flex min-h-0 flex-1">
        <div className="flex w-52 shrink-0 flex-col border-r max-sm:hidden 2xl:w-64">
          <FilesPane openPath={cursor.path} onOpen={(path) => session?.show(path)} onUpload={upload} />
          <OutlinePane cursor={cursor} session={session} />
        </div>
        <div className="flex min-w-0 flex-1 flex-col">
          {file && (
            <FileBar
              file={file}
              cursor={cursor}
              session={session}
              isInspecting={isInspecting}
              onToggleInspector={() => setInspecting(!isInspecting)}
            />
          )}
          <MonacoHost ref={attach} />
          <ProblemsPane problems={problems} error={error} isCurrent={isCurrent} session={session} />
        </div>
        {isInspecting && <InspectorPane cursor={cursor} />}
      </DropZone>
      {dialog}
    </Page>
  );
}
