import js from '@eslint/js';
import next from '@next/eslint-plugin-next';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

// A folder of lib/ imports only from the folders before it.
const PURE_LAYERS = [
  'ldap',
  'config',
  'policy',
  'amavis',
  'check',
  'explore',
  'monitor',
  'language',
  'workspace',
  'plan',
];
const HOST_LAYERS = ['slapd', 'store', 'services', 'server', 'cli'];
const LAYERS = [...PURE_LAYERS, ...HOST_LAYERS];
const TESTS = ['**/*.test.ts', 'e2e/**'];

const impureImports = {
  regex: `^(node:.*|(${builtinModules.join('|')})$|(react|react-dom|next|monaco-editor|ldapts)(/|$))`,
  message: 'This folder also runs in a browser worker: no Node, DOM, React or I/O.',
};

function layerRules(layer) {
  const isPure = PURE_LAYERS.includes(layer);
  const below = LAYERS.slice(LAYERS.indexOf(layer) + 1).map((name) => `lib/${name}`);
  const patterns = [
    {
      regex: `^@/(${[...below, 'app', 'components', 'testing', 'bench'].join('|')})(/|$)`,
      message: `lib/${layer} may import only from the folders above it in docs/architecture.md.`,
    },
    {
      regex: `^(\\.\\./)+(${[...LAYERS, 'lib', 'app', 'components', 'testing'].join('|')})/`,
      message: 'Import another layer as @/lib/…, so that its direction can be checked.',
    },
  ];
  return {
    files: [`lib/${layer}/**`],
    ignores: TESTS,
    rules: {
      'no-restricted-imports': ['error', { patterns: isPure ? [...patterns, impureImports] : patterns }],
      ...(isPure && {
        'no-restricted-globals': ['error', 'process', 'Buffer', 'window', 'document', 'fetch', 'console'],
      }),
    },
  };
}

export default defineConfig(
  globalIgnores([
    '.next',
    'dist',
    '.bench',
    '.amavis',
    '.slapd',
    'lib/store/generated',
    'next-env.d.ts',
    'test-results',
    'playwright-report',
  ]),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['bin/**'], languageOptions: { sourceType: 'commonjs' } },
  { files: ['**/*.ts', '**/*.tsx'], extends: [tseslint.configs.recommended] },
  {
    files: ['**/*.ts', '**/*.tsx'],
    ignores: TESTS,
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-non-null-assertion': 'error',
    },
  },
  // Playwright reads a fixture's needs from its first parameter, even when there are none.
  { files: ['e2e/**'], rules: { 'no-empty-pattern': 'off' } },
  LAYERS.map(layerRules),
  {
    files: ['app/**/*.{ts,tsx}', 'components/**/*.{ts,tsx}'],
    extends: [next.configs['core-web-vitals'], reactHooks.configs.flat.recommended],
  },
  {
    files: ['components/**'],
    ignores: TESTS,
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          paths: [{ name: 'next/link', message: 'Use ui/Link, which fetches no page ahead.' }],
          patterns: [
            {
              regex: `^@/(lib/(${HOST_LAYERS.join('|')})|app|testing)(/|$)`,
              allowTypeImports: true,
              message: 'Components reach the server through the HTTP API.',
            },
          ],
        },
      ],
    },
  },
);
