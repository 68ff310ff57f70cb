import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { minifySync } from '@swc/core';
import { transformSync } from 'esbuild';

/**
 * Has DevTools step over a script, and leave it out of stack traces and the Network panel's initiators.
 * @param {string} name
 * @returns {import('rollup').Plugin}
 */
export function ignoreListed(name) {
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

/**
 * One character above ASCII, which esbuild leaves in a regular expression, makes Chrome keep and scan two bytes for each.
 * @returns {import('rollup').Plugin}
 */
export function asciiOnly() {
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return { name: 'ascii-only', renderChunk: (code) => code.replace(/[\x80-\uffff]/g, escape) };
}

/**
 * For a script with a size limit: swc packs tighter than esbuild.
 * @param {string} properties Names to shorten too, with white space between them.
 * @returns {import('rollup').Plugin}
 */
export function squeezed(properties) {
  const mangleProps = new RegExp(`^(${properties.trim().split(/\s+/).join('|')})$`);
  return {
    name: 'squeezed',
    renderChunk: (code) =>
      minifySync(transformSync(code, { mangleProps }).code, {
        ecma: 2022,
        compress: { passes: 3, inline: 0, sequences: false },
      }).code,
  };
}

/**
 * Puts the licences of the libraries in a script beside it.
 * @returns {import('rollup').Plugin}
 */
export function bundledLicences() {
  const PACKAGE = /^\0?(.*[/\\]node_modules[/\\]((?:@[^/\\]+[/\\])?[^/\\]+))/;
  return {
    name: 'bundled-licences',
    renderChunk(_, { fileName, moduleIds }) {
      const packages = new Map(
        moduleIds.flatMap((id) => (PACKAGE.test(id) ? [PACKAGE.exec(id).slice(1)] : [])),
      );
      const texts = [...packages].map(([folder, name]) => {
        const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
        const { license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
        return `${name} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
      });
      if (texts.length > 0)
        this.emitFile({ type: 'asset', fileName: `${fileName}.LICENSE.txt`, source: texts.join('\n\n') });
    },
  };
}

/**
 * A chunk that only an earlier build had would stay, and be packed.
 * @returns {import('rollup').Plugin}
 */
export function withoutOldChunks() {
  return {
    name: 'without-old-chunks',
    writeBundle({ dir }, written) {
      for (const name of readdirSync(join(dir, 'chunks')))
        if (!(`chunks/${name}` in written)) rmSync(join(dir, 'chunks', name));
    },
  };
}
