// The ESLint rules that keep imports flowing one way. In each list, a folder imports only from those before it.
import { builtinModules } from 'node:module';

/** @param {string} parent @param {string} names separated by spaces */
const foldersIn = (parent, names) => names.split(' ').map((name) => `${parent}/${name}`);

/** These also run in a browser worker. */
const PURE_LAYERS = foldersIn(
  'lib',
  'base ldap config simulator traffic analysis amavis check explore monitor language workspace plan',
);
const HOST_LAYERS = foldersIn('lib', 'slapd store services http cli');

const COMMON_COMPONENTS = [
  ...foldersIn('components', 'paths ui api'),
  ...foldersIn('components/shared', 'account chart monaco diff tree schema draft simulation pickers impact'),
  ...foldersIn('components/shared', 'connection deploy'),
];
/** An area imports the common components and its own, never those of another area. */
const AREAS = [
  [
    ...foldersIn(
      'components/workspace',
      'files language questions save directory review access limits identity',
    ),
    ...foldersIn(
      'components/workspace',
      'expectations explain mail schema changes traffic editor rewrite history deploy settings list',
    ),
  ],
  foldersIn(
    'components/server',
    'entry-panels directory passwords schema config deployments monitor settings list',
  ),
  foldersIn('components/admin', 'accounts audit sign-in'),
];
const SHELL = 'components/shell';

const MAX_SUBFOLDER_DEPTH = 3;

const PURE_RULES = {
  'no-restricted-globals': ['error', 'process', 'Buffer', 'window', 'document', 'fetch', 'console'],
};
const IMPURE_IMPORTS = {
  regex: `^(node:.*|(${builtinModules.join('|')})$|(react|react-dom|next|monaco-editor|ldapts)(/|$))`,
  message: 'This folder also runs in a browser worker: no Node, DOM, React or I/O.',
};
const COMPONENT_IMPORTS = [
  { regex: '^next/link$', message: 'Use ui/Link, which does not prefetch pages.' },
  {
    regex: `^@/(${[...HOST_LAYERS, 'app'].join('|')})(/|$)`,
    allowTypeImports: true,
    message: 'Components reach the server through the HTTP API.',
  },
];

/**
 * @param {string} folder
 * @param {string[]} allowed what it may import, besides its own files
 * @param {object[]} patterns further imports to refuse
 */
function folderRules(folder, allowed, patterns) {
  const direction = {
    regex: `^@/(?!(${[...allowed, 'package.json'].join('|')})(/|$))`,
    message: `${folder} may import only from the folders before it in scripts/import-directions.js.`,
  };
  return Array.from({ length: MAX_SUBFOLDER_DEPTH + 1 }, (_, depth) => {
    const leavesFolder = {
      regex: `^(\\.\\./){${depth + 1}}`,
      message: 'Import another folder as @/…, so that its direction can be checked.',
    };
    return {
      files: [`${folder}/${'*/'.repeat(depth)}*.{ts,tsx}`, `${folder}.ts`],
      rules: {
        '@typescript-eslint/no-restricted-imports': [
          'error',
          { patterns: [direction, leavesFolder, ...patterns] },
        ],
        ...(PURE_LAYERS.includes(folder) && PURE_RULES),
      },
    };
  });
}

/** @param {string[]} folders @param {string[]} below what all of them may import */
function componentRules(folders, below) {
  return folders.flatMap((folder, index) =>
    folderRules(folder, ['lib', 'app', ...below, ...folders.slice(0, index + 1)], COMPONENT_IMPORTS),
  );
}

/** @param {string[]} tests the patterns of test files, which may import anything */
export function importDirections(tests) {
  const layers = [...PURE_LAYERS, ...HOST_LAYERS];
  const unlisted = {
    files: ['lib/**', 'components/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        { patterns: [{ regex: '.', message: 'List this folder in scripts/import-directions.js.' }] },
      ],
    },
  };
  return [
    unlisted,
    ...layers.flatMap((layer, index) =>
      folderRules(layer, layers.slice(0, index + 1), PURE_LAYERS.includes(layer) ? [IMPURE_IMPORTS] : []),
    ),
    ...componentRules(COMMON_COMPONENTS, []),
    ...AREAS.flatMap((area) => componentRules(area, COMMON_COMPONENTS)),
    ...componentRules([SHELL], [...COMMON_COMPONENTS, ...AREAS.flat()]),
  ].map((config) => ({ ...config, ignores: tests }));
}
