// Large, and it needs a DOM: only `useMonaco` imports this file, on demand.
import * as monaco from 'monaco-editor/editor';
import './features';
import 'monaco-editor/languages/definitions/yaml/register';
import { onThemeChange } from '@/components/ui/theme';
import { registerLanguages } from './languages';
import { applyTheme } from './theme';

self.MonacoEnvironment = {
  getWorker: () => new Worker(new URL('./editor.worker.ts', import.meta.url), { type: 'module' }),
};

registerLanguages(monaco);
applyTheme(monaco);
onThemeChange(() => applyTheme(monaco));
void document.fonts.load('13px "JetBrains Mono Variable"').then(() => monaco.editor.remeasureFonts());

export { monaco };
