import type { editor } from 'monaco-editor/editor';
import { useEffect } from 'react';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { ClauseUsage } from '@/lib/analysis/replay/types';
import type { SourceFile } from '@/lib/config/source';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { fromRange } from '@/components/workspace/language/convert';
import { describeUsage, useClauseUsage } from '@/components/workspace/questions/use-clause-usage';
import type { EditorSession } from './editor-session';

/** Monaco's `InjectedTextCursorStops.Left`, so that the cursor never stands behind a hint. */
const CURSOR_BEFORE_HINT: editor.InjectedTextCursorStops = 2;

function hintsFor({ path, text }: SourceFile, usage: ClauseUsage): editor.IModelDeltaDecoration[] {
  // The editor takes a lone CR for a character.
  const lines = TextDocument.create(path, '', 0, text.replace(/\r(?!\n)/g, ' '));
  return usage.clauses
    .filter(({ file }) => file === path)
    .map(({ end, requests }) => ({
      range: fromRange({ start: lines.positionAt(end), end: lines.positionAt(end) }),
      options: {
        showIfCollapsed: true,
        after: {
          content: `  ${describeUsage(requests, usage)}`.replaceAll(' ', '\u00a0'),
          inlineClassName: requests > 0 ? 'clause-hint' : 'clause-hint clause-hint-unused',
          cursorStops: CURSOR_BEFORE_HINT,
        },
      },
    }));
}

/** Shows after each `by` clause how many logged requests it decides. An edit removes the counts at once. */
export function useClauseHints(session: EditorSession | undefined): void {
  const { draft, store } = useWorkspace();
  const usage = useClauseUsage().data;
  useEffect(() => {
    if (!session || !usage || store.current().draft !== draft) return;
    const shown = draft.files.flatMap((file) => {
      const model = session.models.modelOf(file.path);
      return model ? { model, ids: model.deltaDecorations([], hintsFor(file, usage)) } : [];
    });
    return () => {
      for (const { model, ids } of shown) if (!model.isDisposed()) model.deltaDecorations(ids, []);
    };
  }, [session, usage, draft, store]);
}
