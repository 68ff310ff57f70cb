import { basename } from 'node:path';
import { CompileError } from '../compile-error.ts';
import { type Compiled, type Request, urlExpression } from '../compiled.ts';
import { assetPath, type SourceReader } from '../files/source-reader.ts';

const quote = JSON.stringify;

export const WASM_BY_HAND = 'To instantiate it yourself, import it with ?url.';

/** An importer that takes only the default export instantiates the file itself, with imports that need be no modules. */
export function wantsWasmAddress({ specifier, kind, names, isAddress }: Request): boolean {
  return !isAddress && /\.wasm$/i.test(specifier) && (kind === 'requires' || names?.join() === 'default');
}

/** As WebAssembly's ES module integration has it: its imports are modules, and its exports are the module's. */
export async function compileWasm(file: string, reader: SourceReader): Promise<Compiled> {
  const bytes = await reader.content(file);
  const asset = { file, path: assetPath(basename(file), bytes) };
  const module = await WebAssembly.compile(Buffer.from(bytes)).catch(({ message }: Error) => {
    throw new CompileError(`Node.js cannot read this WebAssembly (${message}). ${WASM_BY_HAND}`);
  });
  const imports = WebAssembly.Module.imports(module);
  const exports = WebAssembly.Module.exports(module);
  const specifiers = [...new Set(imports.map((each) => each.module))];

  const importObject = specifiers.map((from) => `[${quote(from)}]: context.link(${quote(from)})`);
  const getters = exports.map(
    ({ name, kind }) => `[${quote(name)}, () => exports[${quote(name)}]${kind === 'global' ? '.value' : ''}]`,
  );
  const names = new Set(exports.map(({ name }) => name));
  if (!names.has('default')) getters.push(`["default", () => ${urlExpression(asset)}]`);
  const code = `async function* (context) {
context.export([${getters}]);
yield;
const response = await fetch(${urlExpression(asset)});
if (!response.ok) throw new Error("Could not fetch " + response.url + ": the server answered " + response.status);
const { exports } = (await WebAssembly.instantiate(await response.arrayBuffer(), { ${importObject} })).instance;
}`;
  return {
    code,
    format: 'async',
    exports: { origins: [...names.add('default')].map((name) => [name, name]), stars: [] },
    requests: specifiers.map((specifier) => ({
      specifier,
      kind: 'imports',
      ifMissing: 'error',
      names: imports.filter((each) => each.module === specifier).map(({ name }) => name),
      offset: 0,
    })),
    assets: [asset],
  };
}
