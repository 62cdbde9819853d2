'use client';

import type { editor } from 'monaco-editor/editor';
import { useEffect, useRef, type ReactNode, type Ref } from 'react';
import { toEditorText } from '@/lib/workspace/line-ends';
import { Loading } from '@/components/ui/Loading';
import { languageOf } from './languages';
import { EDITOR_OPTIONS, useMonaco, type Monaco } from './use-monaco';

const READ_ONLY = {
  ...EDITOR_OPTIONS,
  readOnly: true,
  domReadOnly: true,
  renderLineHighlight: 'none',
} as const;

function modelOf(monaco: Monaco, text: string, path?: string): editor.ITextModel {
  return monaco.editor.createModel(toEditorText(text), languageOf(text, path));
}

/** Monaco sizes itself to its host, so the host must not size itself to Monaco. */
export function MonacoHost({ ref }: { ref: Ref<HTMLDivElement> }): ReactNode {
  return (
    <div className="relative flex min-h-0 min-w-0 flex-1">
      {!useMonaco() && <Loading />}
      <div ref={ref} className="absolute inset-0" />
    </div>
  );
}

export function TextView({ label, text }: { label: string; text: string }): ReactNode {
  const monaco = useMonaco();
  const host = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!monaco || !host.current) return;
    const model = modelOf(monaco, text);
    const view = monaco.editor.create(host.current, {
      ...READ_ONLY,
      model,
      ariaLabel: label,
    });
    return () => {
      view.dispose();
      model.dispose();
    };
  }, [monaco, label, text]);
  return <MonacoHost ref={host} />;
}

export function DiffView({
  path,
  before,
  after,
  isInline = false,
}: {
  path?: string;
  before: string;
  after: string;
  isInline?: boolean;
}): ReactNode {
  const monaco = useMonaco();
  const host = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!monaco || !host.current) return;
    const view = monaco.editor.createDiffEditor(host.current, {
      ...READ_ONLY,
      // To slapd, a space at the start of a line is meaning.
      ignoreTrimWhitespace: false,
      hideUnchangedRegions: { enabled: true, contextLineCount: isInline ? 1 : 6 },
      renderSideBySide: !isInline,
      renderSideBySideInlineBreakpoint: 600,
      renderOverviewRuler: false,
      renderGutterMenu: false,
      renderMarginRevertIcon: false,
      originalAriaLabel: 'Before',
      modifiedAriaLabel: 'After',
    });
    const models = { original: modelOf(monaco, before, path), modified: modelOf(monaco, after, path) };
    const viewModel = view.createViewModel(models);
    view.setModel(viewModel);
    return () => {
      view.setModel(null);
      viewModel.dispose();
      view.dispose();
      models.original.dispose();
      models.modified.dispose();
      // Monaco's tooltips use the services of the newest editor, and a diff's end with it. A plain editor's last.
      monaco.editor.create(document.createElement('div'), { model: null }).dispose();
    };
  }, [monaco, path, before, after, isInline]);
  return <MonacoHost ref={host} />;
}
