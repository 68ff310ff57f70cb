import { readFileSync } from 'node:fs';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import esbuild from 'rollup-plugin-esbuild';
import {
  asciiOnly,
  bundledLicences,
  ignoreListed,
  squeezed,
  withoutOldChunks,
} from './scripts/rollup-plugins.js';

const { dependencies } = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));

/** Properties that only the production loader itself uses: not compiled code, a build's tables or an inspector. */
const LOADER_INTERNALS = `
  batch batches canEval connect connection digestOf cycleRoot defined dependencies deliver describe dispatch download emit evalWorks
  evaluate evaluator exportEntries fail fetchFactories fill getNamespaceObject importer importers instance listing lowLink
  missingFor namespaceObject observer onSettled options order pendingImports reject resolve resumeImporters run runBody sha256Script write
  starSpecifiers underWay urlOf visit`;

/** One self-contained script for the browser. */
function browserScript(input, file, { format = 'iife', minify = false, plugins = [] } = {}) {
  return {
    input,
    output: { file: `dist/${file}`, format },
    plugins: [
      nodeResolve({ browser: true }),
      commonjs(),
      esbuild({ target: 'chrome120', minify }),
      bundledLicences(),
      ...plugins,
    ],
  };
}

/** The entries for Node, which share chunks and leave dependencies to npm. */
function nodeEntries(input) {
  return {
    input,
    output: { dir: 'dist/node', format: 'es', chunkFileNames: 'chunks/[name].js' },
    external: (id) =>
      id.startsWith('node:') || Object.keys(dependencies).some((name) => `${id}/`.startsWith(`${name}/`)),
    plugins: [nodeResolve(), esbuild({ target: 'node20' }), withoutOldChunks()],
  };
}

export default [
  browserScript('runtime/inspector.ts', 'agent.js', {
    minify: true,
    plugins: [asciiOnly(), ignoreListed('agent')],
  }),
  browserScript('extension/content-script.ts', 'extension/content-script.js', { minify: true }),
  ...['devtools', 'panel', 'popup', 'worker'].map((name) =>
    browserScript(`extension/${name}.ts`, `extension/${name}.js`),
  ),
  browserScript('runtime/modules/development.ts', 'development-runtime.js', {
    plugins: [ignoreListed('runtime')],
  }),
  browserScript('runtime/modules/production.ts', 'production-runtime.js', {
    plugins: [squeezed(LOADER_INTERNALS)],
  }),
  browserScript('runtime/modules/worker.ts', 'worker-runtime.js', { minify: true }),
  browserScript('runtime/modules/dynamic/sha256.ts', 'sha256.js', { minify: true }),
  browserScript('runtime/integrations/react-refresh.ts', 'react-refresh.js', { format: 'es' }),
  browserScript('runtime/integrations/hot.ts', 'hot.js', { format: 'es' }),
  // It has types alone, and is here so that importing it is no error.
  { ...browserScript('runtime/modules/client.ts', 'client.js', { format: 'es' }), onwarn() {} },
  browserScript('testing/browser/index.ts', 'testing.js', { format: 'es' }),
  nodeEntries({
    cli: 'cli/main.ts',
    compiler: 'bundler/compiler/main.ts',
    serve: 'bundler/build/handler.ts',
    testing: 'testing/node/plugin.ts',
    vite: 'tools/plugins/vite.ts',
    webpack: 'tools/plugins/webpack.ts',
  }),
];
