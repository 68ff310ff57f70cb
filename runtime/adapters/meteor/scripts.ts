import { download } from '../../agent/page/download.ts';
import type { StackReading } from '../../agent/stacks/stack-reading.ts';
import { filesInBundle } from './banners.ts';
import { nameScript } from './hot/name-script.ts';
import { type ChangeSet, filesIn } from './internals.ts';
import { idOfSourceUrl, isFramework } from './module-ids.ts';

const RUNTIME_SCRIPT =
  /\/packages\/(core-runtime|modules-runtime(-hot)?|hot-module-replacement|dynamic-import)\.js(\?|$)/;

/** A module's live code, and that of the instances before it whose leftovers may not have been located yet. */
const KEPT_VERSIONS = 3;

interface Script {
  map: object | string | null;
  /** Where each module starts, in order. */
  modules: { id: string; line: number; code?: string }[];
}

interface Updated {
  /** Where Sources has its new text. */
  url: string | null;
  code: string;
  /** Oldest first. */
  scripts: string[];
}

/** Knows the scripts in a Meteor page's stack traces: bundles, dynamic modules and updates. */
export class Scripts implements StackReading {
  readonly isFramework = isFramework;
  readonly moduleIdOf = idOfSourceUrl;
  private readonly scripts = new Map<string, Promise<Script | undefined>>();
  private readonly updated = new Map<string, Updated>();
  private lastVersion = 0;

  isRuntimeScript(url: string): boolean {
    return RUNTIME_SCRIPT.test(url);
  }

  async sourceMapOf(url: string): Promise<Script['map']> {
    return (await this.script(url))?.map ?? null;
  }

  async moduleAt(url: string, line: number): Promise<string | undefined> {
    return (await this.script(url))?.modules.findLast((module) => module.line <= line)?.id;
  }

  /** Undefined unless an update has brought this module's code. */
  latestOf(id: string): Updated | undefined {
    return this.updated.get(id);
  }

  /** The script that holds a module's newest code: an update, a dynamic module or the app's bundle. */
  scriptOf(id: string): string | undefined {
    return this.updated.get(id)?.scripts.at(-1) ?? (this.scripts.has(id) ? id : appScript());
  }

  /** The server forgets a map with the next save, which is just when the first leftovers need it. */
  keepAppMaps(): void {
    void this.appBundle();
  }

  /** The code of each file in the app.js that this page has loaded. */
  async appBundle(): Promise<{ url: string; files: Map<string, string | undefined> } | undefined> {
    const url = appScript();
    const script = url === undefined ? undefined : await this.script(url);
    return url && script
      ? { url, files: new Map(script.modules.map(({ id, code }) => [id, code])) }
      : undefined;
  }

  /** The compiled code that the page runs for one of the app's files. */
  async codeOf(id: string): Promise<string | undefined> {
    return this.updated.get(id)?.code ?? (await this.appBundle())?.files.get(id);
  }

  /** Meteor evaluates a dynamic module under its id, and its code names its map. */
  addDynamic(id: string, source: string): void {
    // Meteor dropped any update that came before this.
    this.updated.delete(id);
    const address = /^\/\/# sourceMappingURL=(\S+)\s*$/m.exec(source)?.[1];
    const map = address === undefined ? Promise.resolve(null) : downloadMap(address, location.href);
    this.scripts.set(
      id,
      map.then((loaded) => ({ map: loaded, modules: loaded ? [] : [{ id, line: 1 }] })),
    );
  }

  /** Replaces the code in these change sets with the same code under a script name of its own. */
  nameUpdates(changeSets: ChangeSet[]): void {
    for (const file of changeSets.flatMap(filesIn)) {
      const { path } = file;
      const { url, sourceUrl, map, content } = nameScript(file, ++this.lastVersion);
      const scripts = [...(this.updated.get(path)?.scripts ?? []), url];
      for (const old of scripts.splice(0, scripts.length - KEPT_VERSIONS)) this.scripts.delete(old);
      this.scripts.set(url, Promise.resolve({ map, modules: map ? [] : [{ id: path, line: 1 }] }));
      this.updated.set(path, { url: sourceUrl, code: file.content.code, scripts });
      file.content = content;
    }
  }

  private script(url: string): Promise<Script | undefined> | undefined {
    if (this.scripts.has(url) || !/^https?:/.test(url)) return this.scripts.get(url);
    const loading = loadBundle(url).catch(() => undefined);
    this.scripts.set(url, loading);
    return loading;
  }
}

function appScript(): string | undefined {
  return [...document.scripts].find(({ src }) => /\/app\/app\.js(\?|$)/.test(src))?.src;
}

/** Templates and npm modules are in no map, so only the linker's banners tell whose code a line is. */
async function loadBundle(url: string): Promise<Script> {
  const { text, headers } = await download(url);
  const address = headers.get('x-sourcemap') ?? headers.get('sourcemap');
  // Only the app's own code is ever compared.
  const modules = filesInBundle(text).map((file) =>
    url.includes('/app/app.js') ? file : { id: file.id, line: file.line },
  );
  return { map: address === null ? null : await downloadMap(address, url), modules };
}

/** For a map that it no longer has, the server sends the app's page. */
async function downloadMap(address: string, base: string): Promise<string | null> {
  const { text } = await download(new URL(address, base).href).catch(() => ({ text: '' }));
  return text.startsWith('{') ? text : null;
}
