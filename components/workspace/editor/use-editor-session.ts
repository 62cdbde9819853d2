import { useCallback, useEffect, useState, type RefCallback } from 'react';
import { fileAt } from '@/lib/workspace/snapshot';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { useMonaco } from '@/components/shared/monaco/use-monaco';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { EditorSession, type Cursor } from './editor-session';

const START = { line: 0, character: 0 };

interface OpenEditor {
  /** For the element that Monaco draws in. */
  readonly attach: RefCallback<HTMLDivElement>;
  readonly session?: EditorSession;
  readonly cursor: Cursor;
}

/** The URL names the open file, and a link may name a line in it. */
export function useEditorSession(): OpenEditor {
  const monaco = useMonaco();
  const { store, draft } = useWorkspace();
  const [params, updateUrl] = useUrlState();
  const [session, setSession] = useState<EditorSession>();
  const [cursor, setCursor] = useState<Cursor>();
  const path = fileAt(draft, params.get('file') ?? '')?.path ?? draft.mainPath;
  const line = Number.parseInt(params.get('line') ?? '');

  const attach = useCallback(
    (host: HTMLDivElement | null) => {
      if (!monaco || !host) return;
      const started = new EditorSession(monaco, host, store, {
        onCursor: setCursor,
        onSwitchFile: (file) => updateUrl({ file, line: undefined }),
      });
      setSession(started);
      return () => started.dispose();
    },
    [monaco, store, updateUrl],
  );
  useEffect(() => {
    session?.show(path, line >= 1 ? { lineNumber: line, column: 1 } : undefined);
  }, [session, path, line]);

  return { attach, session, cursor: cursor?.path === path ? cursor : { path, position: START } };
}
