import { reachedFrom } from '../../../common/reached-from.ts';
import type { File, MeteorInstall, Module } from './internals.ts';

/** Production hands out the root module's `require` but not the module, so this borrows the `this` of one call. */
export function rootModuleOf(meteorInstall: MeteorInstall): Module {
  const { prototype } = meteorInstall.Module;
  const { resolve } = prototype;
  const receivers: Module[] = [];
  prototype.resolve = function (id) {
    receivers.push(this);
    return id;
  };
  try {
    meteorInstall().resolve('/');
  } finally {
    prototype.resolve = resolve;
  }
  return receivers[0] as Module;
}

export function hasRun(module: Module): boolean {
  return Object.hasOwn(module, 'exports');
}

export function childrenOf({ childrenById }: Module): Module[] {
  return Object.values(childrenById) as Module[];
}

/** `start` and every module that it leads to through modules that pass `test`. */
export function reachableFrom(start: Module, test: (module: Module) => boolean): Set<Module> {
  return reachedFrom([start], (module) => childrenOf(module).filter(test));
}

/** Only development has the tree of files. */
export function findFile(root: Module, id: string): File | undefined {
  let file = root._getRoot?.();
  for (const name of id.split('/').slice(1)) {
    const contents = file?.contents;
    file = typeof contents === 'object' ? contents?.[name] : undefined;
  }
  return file;
}
