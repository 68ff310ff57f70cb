import { codeOf } from './factory-code.ts';
import type { RawId } from './webpack-runtime.ts';

/** An `import()` that loads chunks. The last of them holds the module. */
export interface ImportCall {
  /** Webpack's name. */
  module: string;
  chunks: RawId[];
}

const LITERAL = String.raw`"(?:[^"\\\n]|\\.)*"|\d+`;
const LOAD = new RegExp(String.raw`_require__\.e\(\s*(${LITERAL})`, 'g');
const TARGET = new RegExp(String.raw`\.then\([^"]{0,120}?_require__(?:\.t)?[(,]\s*(${LITERAL})`, 'y');
/** A row in the map of an `import()` of an expression: the module, and then its chunks. */
const CONTEXT_ROW = new RegExp(String.raw`: \[\s*(${LITERAL}),([^\]]*)\]`, 'g');

export function importCallsIn(factory: unknown): ImportCall[] {
  if (!String(factory).includes('_require__.e')) return [];
  const code = codeOf(factory).replace(/\/\*[^\n]*?\*\//g, '');
  return /async_?context/i.test(code) ? contextRowsIn(code) : callsIn(code);
}

function callsIn(code: string): ImportCall[] {
  const calls: ImportCall[] = [];
  let chunks: RawId[] = [];
  for (const load of code.matchAll(LOAD)) {
    chunks.push(JSON.parse(load[1] ?? ''));
    const end = load.index + load[0].length;
    const [closing = ''] = /^[^)]*[)\]\s]*/.exec(code.slice(end, end + 40)) ?? [];
    // `Promise.all` has more of them.
    if (code[end + closing.length] === ',') continue;
    TARGET.lastIndex = end + closing.length;
    const module = TARGET.exec(code)?.[1];
    if (module !== undefined) calls.push({ module: String(JSON.parse(module)), chunks });
    chunks = [];
  }
  return calls;
}

function contextRowsIn(code: string): ImportCall[] {
  return [...code.matchAll(CONTEXT_ROW)].map(([, module = '', rest = '']) => ({
    module: String(JSON.parse(module)),
    // A number among them says how to wrap the module.
    chunks: [...rest.matchAll(/"([^"]*)"/g)].map(([, chunk = '']) => chunk),
  }));
}
