import js from '@eslint/js';
import next from '@next/eslint-plugin-next';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { importDirections } from './scripts/import-directions.js';

const TESTS = ['**/*.test.ts', 'e2e/**'];
const USE_API_FOLDER = 'Call the API through a named function in components/api.';

export default defineConfig(
  globalIgnores([
    '.next',
    'coverage',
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
  importDirections(TESTS),
  {
    files: ['components/**/*.{ts,tsx}'],
    ignores: ['components/api/**'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...['fetch', 'XMLHttpRequest'].map((name) => ({ name, message: USE_API_FOLDER })),
      ],
      'no-restricted-properties': ['error', { property: 'fetch', message: USE_API_FOLDER }],
      'no-restricted-imports': ['error', { name: '@/components/api/client', message: USE_API_FOLDER }],
      'no-restricted-syntax': [
        'error',
        {
          selector: ':matches(Literal[value=/\\/api\\/v1/], TemplateElement[value.raw=/\\/api\\/v1/])',
          message: USE_API_FOLDER,
        },
      ],
    },
  },
  {
    files: ['app/**/*.{ts,tsx}', 'components/**/*.{ts,tsx}'],
    extends: [next.configs['core-web-vitals'], reactHooks.configs.flat.recommended],
  },
);
