import type { Factory } from '../loader/loader.ts';
import { DEFINE_GLOBAL } from '../wire.ts';

const awaited = new Map<string, (factory: Factory) => void>();

/**
 * Turns a module's code into its factory. `url` is the module's own script, which has the code on the same
 * lines: it names the code in stacks and in DevTools, and is loaded instead where a CSP forbids eval.
 */
export async function compileFactory(hash: string, code: string, url: string): Promise<Factory> {
  try {
    // Spelled in parts, or tools would take these comments for this file's own.
    return (0, eval)(`(\n${code}\n)\n//# source${'URL'}=${url}\n//# source${'MappingURL'}=${url}.map`);
  } catch (error) {
    if (error instanceof EvalError) return loadScript(hash, url);
    throw error;
  }
}

function loadScript(hash: string, url: string): Promise<Factory> {
  Reflect.set(globalThis, DEFINE_GLOBAL, (defined: string, factory: Factory) =>
    awaited.get(defined)?.(factory),
  );
  return new Promise((resolve, reject) => {
    awaited.set(hash, resolve);
    const script = Object.assign(document.createElement('script'), { src: url });
    script.onload = script.onerror = () => {
      awaited.delete(hash);
      script.remove();
      // Without effect if the script has defined the module.
      reject(new Error(`Could not load ${url}`));
    };
    document.head.append(script);
  });
}
