const js = require('@eslint/js');
const reactHooks = require('eslint-plugin-react-hooks');
const globals = require('globals');
const typescript = require('typescript-eslint');

const FEATURES = ['anomaly', 'rollup', 'transform', 'dashboard', 'overview', 'upload'];
const KNOWS_KIBANA = ['server/kibana/**', 'public/kibana/**', '*/plugin.ts', '*/index.ts'];
const TESTS = ['test/**', '**/*.test.{ts,tsx}'];

const folders = (names, message) => ({
  regex: `^(\\.\\./)+((server|public)/)?(${names.join('|')})(/|$)`,
  message,
});
const layers = (...names) => folders(names, 'Imports run standalone → server, public → common.');
const kibana = { regex: '^@kbn/|/kibana/', message: 'Only the Kibana adapters know Kibana.' };
const nodeBuiltIns = { regex: '^node:', message: 'This code does no I/O and runs anywhere.' };
const otherFeatures = (feature) =>
  folders(
    FEATURES.filter((other) => other !== feature),
    'Features do not import each other.',
  );

const forbid = (files, patterns, ignores = []) => ({
  files,
  ignores: [...TESTS, ...ignores],
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

const serverRules = [layers('standalone', 'public')];
const publicRules = [layers('standalone', 'server'), nodeBuiltIns];
const commonRules = [layers('standalone', 'server', 'public'), nodeBuiltIns, kibana];

module.exports = typescript.config(
  { ignores: ['dist', 'build', '.tidemark', '.cache', 'coverage'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-eval': 'error',
      'no-new-func': 'error',
      'max-lines': ['error', { max: 400, skipBlankLines: true, skipComments: true }],
      '@typescript-eslint/consistent-type-imports': 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  { files: ['**/*.js'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['{public,standalone}/**/*.{ts,tsx}'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  {
    files: TESTS,
    languageOptions: { globals: { ...globals.jest, ...globals.browser } },
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },

  forbid(['common/**'], commonRules),
  forbid(['server/**'], serverRules),
  forbid(['public/**'], publicRules),
  forbid(['server/**'], [...serverRules, kibana], KNOWS_KIBANA),
  forbid(['public/**'], [...publicRules, kibana], KNOWS_KIBANA),
  forbid(['standalone/**'], [kibana]),
  ...FEATURES.flatMap((feature) => [
    forbid([`server/${feature}/**`], [...serverRules, kibana, otherFeatures(feature)]),
    forbid(
      [`public/${feature}/**`],
      [
        ...publicRules,
        kibana,
        { ...otherFeatures(feature), regex: otherFeatures(feature).regex.replace('(/|$)', '/') },
      ],
    ),
  ]),
  forbid(
    ['server/anomaly/detection/**'],
    [
      ...serverRules,
      kibana,
      otherFeatures('anomaly'),
      folders(['cluster', 'jobs', 'routes'], 'Detection is pure: rows in, results out.'),
      { ...nodeBuiltIns, regex: '^node:(?!zlib|buffer)' },
    ],
  ),
  {
    // Indexed reads in the numeric loops are in range by construction.
    files: ['server/anomaly/detection/**'],
    rules: { '@typescript-eslint/no-non-null-assertion': 'off' },
  },
);
