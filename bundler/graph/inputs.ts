import { basename, extname, sep } from 'node:path';
import { SetMap } from '../../common/set-map.ts';
import { EXTENSIONS } from '../../runtime/modules/loader/resolve.ts';
import { fold } from '../files/spelling.ts';

/** Which files went into which modules. */
export class Inputs<Module> {
  private readonly byFile = new SetMap<string, Module>();
  private readonly byModule = new Map<Module, string[]>();

  add(module: Module, file: string): void {
    this.byFile.add(file, module);
    if (!this.byModule.get(module)?.push(file)) this.byModule.set(module, [file]);
  }

  forget(module: Module): void {
    for (const file of this.byModule.get(module) ?? []) this.byFile.remove(file, module);
    this.byModule.delete(module);
  }

  modulesOf(file: string): Module[] {
    return this.byFile.membersOf(file);
  }

  /** The modules whose place a new file may take: x.js comes before x.ts and x/index.js, and may be X.js renamed. */
  rivalsOf(created: string): Module[] {
    const extension = extname(created);
    // An editor's scratch files pass here at each save, and must not cost a search.
    if (
      !/^\.[a-z0-9]{2,5}$/i.test(extension) ||
      /^\.(tmp|sw.)$/.test(extension) ||
      basename(created)[0] === '.'
    )
      return [];
    const stem = fold(created.slice(0, -extension.length));
    const rivals = new Set(
      EXTENSIONS.includes(extension)
        ? EXTENSIONS.flatMap((each) => [stem + each, `${stem}${sep}index${each}`])
        : [],
    ).add(fold(created));
    return [...this.byFile.keys()]
      .filter((file) => rivals.has(fold(file)))
      .flatMap((file) => this.modulesOf(file));
  }
}
