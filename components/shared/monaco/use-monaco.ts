import { useQuery } from '@tanstack/react-query';
import type * as MonacoApi from 'monaco-editor/editor';

export type Monaco = typeof MonacoApi;

export const EDITOR_OPTIONS = {
  automaticLayout: true,
  fontFamily: '"JetBrains Mono Variable", ui-monospace, monospace',
  fontSize: 12.5,
  lineHeight: 20,
  minimap: { enabled: false },
  padding: { top: 8, bottom: 8 },
  lineNumbersMinChars: 4,
  scrollBeyondLastLine: false,
  scrollbar: { verticalScrollbarSize: 10, horizontalScrollbarSize: 10, useShadows: false },
  overviewRulerBorder: false,
  fixedOverflowWidgets: true,
  stickyScroll: { enabled: false },
  guides: { indentation: false },
  occurrencesHighlight: 'off',
  wordWrap: 'on',
  wrappingIndent: 'deepIndent',
  links: false,
  colorDecorators: false,
  wordBasedSuggestions: 'off',
  unusualLineTerminators: 'off',
} satisfies MonacoApi.editor.IStandaloneEditorConstructionOptions;

// The download starts with the screen's own script, and does not wait for the workspace to arrive.
const loading = typeof window === 'undefined' ? undefined : import('./monaco');

/** Undefined until it has loaded. */
export function useMonaco(): Monaco | undefined {
  return useQuery({
    queryKey: ['monaco'],
    queryFn: async () => (await loading)?.monaco,
    staleTime: Infinity,
    gcTime: Infinity,
    structuralSharing: false,
    throwOnError: true,
  }).data;
}
