import { readFileSync } from 'node:fs';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { minifySync } from '@swc/core';
import { transformSync } from 'esbuild';
import esbuild from 'rollup-plugin-esbuild';

const { dependencies } = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));

/** Has DevTools step over a script, and leave it out of stack traces and the Network panel's initiators. */
function ignoreListed(name) {
  return {
    name: 'ignore-listed',
    renderChunk(code) {
      const mappings = `AAAA${';AAAA'.repeat(code.split('\n').length)}`;
      const map = {
        version: 3,
        sources: [`hotscope:///${name}`],
        sourcesContent: [''],
        mappings,
        ignoreList: [0],
      };
      return `${code}\n//# sourceMappingURL=data:application/json;base64,${btoa(JSON.stringify(map))}`;
    },
  };
}

/** Properties that only the production loader itself uses: not compiled code, a build's tables or an inspector. */
const LOADER_INTERNALS = `
  batches beginImport canEval connection cycleRoot dependencies deliver describe dispatch download evalWorks evaluate
  evaluator exportEntries fetchFactories importMeta importers lowLink missingFor observer onSettled pendingImports
  resumeImporters sha256Script starSpecifiers underWay urlOf visit wait`;

/** For a script with a size limit: swc packs tighter than esbuild, and shortens the named properties too. */
function squeezed(properties) {
  const mangleProps = new RegExp(`^(${properties.trim().split(/\s+/).join('|')})$`);
  return {
    name: 'squeezed',
    renderChunk: (code) =>
      minifySync(transformSync(code, { mangleProps }).code, { ecma: 2022, compress: { passes: 3 } }).code,
  };
}

/** One self-contained script for the browser. */
function browserScript(input, file, { format = 'iife', minify = false, plugins = [] } = {}) {
  return {
    input,
    output: { file: `dist/${file}`, format },
    plugins: [
      nodeResolve({ browser: true }),
      commonjs(),
      esbuild({ target: 'chrome120', minify }),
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
    plugins: [nodeResolve(), esbuild({ target: 'node20' })],
  };
}

export default [
  browserScript('runtime/agent/main.ts', 'agent.js', { minify: true, plugins: [ignoreListed('agent')] }),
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
  browserScript('runtime/modules/dynamic/sha256.ts', 'sha256.js', { minify: true }),
  browserScript('runtime/integrations/react-refresh.ts', 'react-refresh.js', { format: 'es' }),
  browserScript('runtime/integrations/hot.ts', 'hot.js', { format: 'es' }),
  browserScript('runtime/testing/browser.ts', 'testing.js', { format: 'es' }),
  nodeEntries({
    cli: 'runtime/host/cli/main.ts',
    serve: 'runtime/host/build/handler.ts',
    testing: 'runtime/testing/plugin.ts',
    vite: 'runtime/host/plugins/vite.ts',
    webpack: 'runtime/host/plugins/webpack.ts',
  }),
];
