import { useEffect, useEffectEvent, useState, type RefObject } from 'react';
import { fileAt } from '@/lib/workspace/snapshot';
import { useMonaco } from '../monaco/use-monaco';
import { useUrlState } from '../ui/use-url-state';
import { useWorkspace } from '../workspace/use-workspace';
import { EditorSession, type Cursor } from './editor-session';

const START = { line: 0, character: 0 };

/** Starts Monaco in `host`. The URL names the open file, and a link may name a line in it. */
export function useEditorSession(host: RefObject<HTMLDivElement | null>): {
  session?: EditorSession;
  cursor: Cursor;
} {
  const monaco = useMonaco();
  const { store, draft } = useWorkspace();
  const [params, updateUrl] = useUrlState();
  const [session, setSession] = useState<EditorSession>();
  const [cursor, setCursor] = useState<Cursor>();
  const path = fileAt(draft, params.get('file') ?? '')?.path ?? draft.mainPath;
  const line = Number(params.get('line'));

  const followCursor = useEffectEvent((moved: Cursor) => {
    setCursor(moved);
    if (moved.path !== path) updateUrl({ file: moved.path, line: undefined });
  });
  useEffect(() => {
    if (!monaco || !host.current) return;
    const started = new EditorSession(monaco, host.current, store, (moved) => followCursor(moved));
    setSession(started);
    return () => started.dispose();
  }, [monaco, host, store]);
  useEffect(() => {
    session?.show(path, line >= 1 ? { lineNumber: line, column: 1 } : undefined);
  }, [session, path, line]);

  return { session, cursor: cursor?.path === path ? cursor : { path, position: START } };
}
