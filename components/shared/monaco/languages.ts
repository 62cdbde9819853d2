import type { languages } from 'monaco-editor/editor';
import { AMAVIS_FILE } from '@/lib/amavis/settings/settings';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import { detectFormat } from '@/lib/config/format';
import type { Monaco } from './use-monaco';

const CONF = 'slapd-conf';
const LDIF = 'ldif';

export function languageOf(text: string, path?: string): string {
  if (path === EXPECTATIONS_FILE) return 'yaml';
  if (path === AMAVIS_FILE) return 'plaintext';
  return detectFormat(text) === 'cn-config' ? LDIF : CONF;
}

// Colour only: what the text means is for the language worker to say.
const SHARED_STATES: Record<string, languages.IMonarchLanguageRule[]> = {
  // slapd joins continuation lines before it drops comments, so a comment takes indented lines with it.
  comment: [{ include: 'lineStart' }, [/.+/, 'comment']],
  arguments: [
    { include: 'lineStart' },
    [/"/, 'string', '@string'],
    [/'[^']*'/, 'string'],
    [/[a-z][\w./{}-]*=(?=[^,\s]*(?:\s|$)|"|[^=]*$)/, 'option'],
    [/\d[\d.]*(?=\s|$)/, 'number'],
    [/[^\s"]+/, ''],
  ],
  // A quote may run over continuation lines, but not into the next directive.
  string: [
    [/^\S/, '@rematch', '@pop'],
    [/"/, 'string', '@pop'],
    [/[^"\\]+|\\.?/, 'string'],
  ],
  access: [
    { include: 'lineStart' },
    [/(?:to|by|stop|continue|break)(?=\s|$)/, 'keyword'],
    [/(?:add|delete)(?=\s|$)/, 'level.write'],
    [
      /(?:(?:real)?self)?(none|disclose|auth|compare|search|read|write|manage)(?=\s|$)/,
      { token: 'level.$1' },
    ],
    { include: 'arguments' },
  ],
};

function tokensFor(lineStart: languages.IMonarchLanguageRule[]): languages.IMonarchLanguage {
  const comment: languages.IMonarchLanguageRule = [/^#.*/, { token: 'comment', switchTo: '@comment' }];
  return {
    ignoreCase: true,
    defaultToken: '',
    tokenPostfix: '',
    start: 'arguments',
    tokenizer: { ...SHARED_STATES, lineStart: [comment, ...lineStart] },
  };
}

const TOKENS = {
  [CONF]: tokensFor([
    [/^access(?=\s|$)/, { token: 'keyword', switchTo: '@access' }],
    [/^(?:database|backend|overlay)(?=\s|$)/, { token: 'keyword.section', switchTo: '@arguments' }],
    [/^\S+/, { token: 'keyword', switchTo: '@arguments' }],
  ]),
  [LDIF]: tokensFor([
    [/^olcAccess:\s*(?:\{\d+\})?/, { token: 'keyword', switchTo: '@access' }],
    [/^dn:.*/, { token: 'keyword.section', switchTo: '@arguments' }],
    [/^[^\s:]+:*/, { token: 'keyword', switchTo: '@arguments' }],
  ]),
};

/** An indent continues a directive. Enter keeps it, except on a blank line and after the clause that matches all. */
const ENDS_DIRECTIVE = /^\s*$|^\s+by\s+\*\s/i;

export function registerLanguages(monaco: Monaco): void {
  for (const [id, tokens] of Object.entries(TOKENS)) {
    monaco.languages.register({ id });
    monaco.languages.setMonarchTokensProvider(id, tokens);
    monaco.languages.setLanguageConfiguration(id, {
      comments: { lineComment: { comment: '#', noIndent: true } },
      wordPattern: /[\w-]+/,
      onEnterRules: [
        {
          beforeText: id === CONF ? ENDS_DIRECTIVE : /^/,
          action: { indentAction: monaco.languages.IndentAction.None, removeText: Infinity },
        },
      ],
      surroundingPairs: [{ open: '"', close: '"' }],
    });
  }
}
