import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports point one way: model <- analysis <- everything else. */
function layer(files, forbidden, message) {
  return {
    files,
    rules: { 'no-restricted-imports': ['error', { patterns: [{ regex: forbidden, message }] }] },
  };
}

const NODE_ONLY = '(^node:|/host/)';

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
    files: ['{runtime,panel,extension,scripts,bench}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['{test,examples}/**/*.js'],
    languageOptions: { globals: { ...globals.mocha, __HOTSCOPE__: 'readonly', chrome: 'readonly' } },
  },
  layer(
    ['runtime/{agent,adapters,modules,integrations}/**', 'extension/**'],
    NODE_ONLY,
    'Code that runs in the browser cannot import Node code.',
  ),
  layer(['runtime/model/**'], '(^node:|^\\.\\./)', 'The model imports no other layer.'),
  layer(
    ['runtime/analysis/**'],
    '(^node:|^(\\.\\./)+(?!model/)[^./]+/)',
    'Analysis imports the model alone.',
  ),
  layer(
    ['panel/**'],
    '(^node:|^webextension-polyfill$|/extension/|/runtime/(?!model/|analysis/))',
    'The panel knows the model and analysis alone; it is given a transport.',
  ),
);
