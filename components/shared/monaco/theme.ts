import type { Monaco } from './use-monaco';

const THEME_NAME = 'slapd-console';
const LEVELS = ['none', 'disclose', 'auth', 'compare', 'search', 'read', 'write', 'manage'];

/** Monaco wants plain hex, so the browser resolves each token for the current scheme. */
function colorOf(token: string): string {
  const probe = document.body.appendChild(document.createElement('span'));
  probe.style.color = `var(--color-${token})`;
  const channels = getComputedStyle(probe).color.match(/\d+/g) ?? [];
  probe.remove();
  return `#${channels
    .slice(0, 3)
    .map((channel) => Number(channel).toString(16).padStart(2, '0'))
    .join('')}`;
}

export function applyTheme(monaco: Monaco): void {
  const isDark = colorOf('surface') < colorOf('ink');
  monaco.editor.defineTheme(THEME_NAME, {
    base: isDark ? 'vs-dark' : 'vs',
    inherit: false,
    rules: [
      { token: '', foreground: colorOf('ink'), background: colorOf('surface') },
      { token: 'comment', foreground: colorOf('faint') },
      { token: 'keyword', foreground: colorOf('accent') },
      { token: 'keyword.section', foreground: colorOf('accent'), fontStyle: 'bold' },
      { token: 'string', foreground: colorOf('ok') },
      { token: 'number', foreground: colorOf('warn') },
      { token: 'type.yaml', foreground: colorOf('accent') },
      { token: 'string.yaml', foreground: colorOf('ink') },
      { token: 'option', foreground: colorOf('muted') },
      ...LEVELS.map((level) => ({
        token: `level.${level}`,
        foreground: colorOf(`level-${level}`),
        fontStyle: 'bold',
      })),
    ],
    colors: {
      'editor.background': colorOf('surface'),
      'editor.foreground': colorOf('ink'),
      'editor.lineHighlightBackground': `${colorOf('ink')}0a`,
      'editor.lineHighlightBorder': '#00000000',
      'editor.selectionBackground': `${colorOf('accent')}38`,
      'editorLineNumber.foreground': colorOf('faint'),
      'editorLineNumber.activeForeground': colorOf('ink'),
      'scrollbarSlider.background': `${colorOf('ink')}1f`,
      'editorWidget.background': colorOf('raised'),
      'editorWidget.border': colorOf('line-strong'),
      'editorError.foreground': colorOf('danger'),
      'editorWarning.foreground': colorOf('warn'),
      'editorInfo.foreground': colorOf('accent'),
      'diffEditor.insertedLineBackground': `${colorOf('ok')}14`,
      'diffEditor.insertedTextBackground': `${colorOf('ok')}22`,
      'diffEditor.removedLineBackground': `${colorOf('danger')}14`,
      'diffEditor.removedTextBackground': `${colorOf('danger')}22`,
      'diffEditor.unchangedRegionBackground': colorOf('canvas'),
      'diffEditor.unchangedRegionShadow': '#00000000',
      'list.activeSelectionBackground': colorOf('accent-soft'),
      'list.activeSelectionForeground': colorOf('ink'),
      'list.activeSelectionIconForeground': colorOf('ink'),
      'list.focusHighlightForeground': colorOf('accent'),
      'list.highlightForeground': colorOf('accent'),
      focusBorder: colorOf('accent'),
    },
  });
  monaco.editor.setTheme(THEME_NAME);
}
