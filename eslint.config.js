import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What each folder may import, besides itself and `common`. docs/architecture.md gives the reasons. */
const MAY_IMPORT = {
  common: [],
  'runtime/model': [],
  'runtime/analysis': ['runtime/model'],
  'runtime/agent': ['runtime/model', 'runtime/analysis', 'runtime/libraries'],
  'runtime/libraries': ['runtime/model', 'runtime/agent'],
  'runtime/adapters': [
    'runtime/model',
    'runtime/analysis',
    'runtime/agent',
    'runtime/libraries',
    'runtime/modules',
  ],
  'runtime/modules': ['runtime/model', 'runtime/analysis'],
  'runtime/integrations': ['runtime/modules'],
  bundler: ['runtime/modules', 'runtime/integrations'],
  tools: ['runtime/model', 'runtime/analysis', 'runtime/adapters', 'runtime/libraries'],
  cli: ['bundler', 'tools', 'runtime/modules'],
  testing: ['bundler', 'runtime'],
  panel: ['runtime/model', 'runtime/analysis'],
  extension: ['panel', 'runtime/model'],
};
const SOURCE = '{common,runtime,bundler,tools,cli,testing,panel,extension,scripts,bench}/**/*.ts';

const zones = Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
  target: folder,
  from: '.',
  except: [...new Set([folder, 'common', 'node_modules', ...allowed])],
  message: `${folder} may import only ${['common', ...allowed].join(', ')}.`,
}));

function forbidImports(files, regex, message) {
  return { files, rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] } };
}

export default defineConfig(
  globalIgnores(['dist/', 'test-results/', '**/.meteor/']),
  js.configs.recommended,
  {
    languageOptions: {
      globals: { ...globals.browser, ...globals.node },
      parserOptions: { ecmaFeatures: { jsx: true } },
    },
    rules: { eqeqeq: 'error', 'prefer-const': 'error' },
  },
  { files: ['**/*.jsx'] },
  { files: ['**/*.{ts,tsx}'], extends: [typescript.configs.recommended] },
  {
    files: [SOURCE],
    plugins: { 'import-x': importX },
    settings: { 'import-x/extensions': ['.ts'], 'import-x/resolver-next': [createNodeResolver()] },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'import-x/no-restricted-paths': ['error', { basePath: import.meta.dirname, zones }],
      'import-x/order': ['error', { alphabetize: { order: 'asc' } }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      // `import { type A }` stays in the compiled code as an import, which no-cycle does not count.
      '@typescript-eslint/no-import-type-side-effects': 'error',
    },
  },
  {
    files: ['{test,examples}/**/*.js'],
    languageOptions: { globals: { ...globals.mocha, __HOTSCOPE__: 'readonly', chrome: 'readonly' } },
  },
  forbidImports(
    ['{runtime,extension,testing/browser}/**', 'common/*.ts'],
    '^node:|/node/',
    'Code that runs in the browser cannot import Node code.',
  ),
  forbidImports(
    ['panel/**'],
    '^node:|/node/|^webextension-polyfill$',
    'The panel knows neither Node nor an extension API; it is given a transport.',
  ),
);
