import type { ModuleFacts } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { coalesce } from '../../agent/page/coalesce.ts';
import {
  codeLoads,
  flushResourceLog,
  hasFailed,
  isCode,
  isReadable,
  onResource,
  type Resource,
} from '../../agent/page/resource-log.ts';
import { NEXT, NEXT_MODULE, type NextExports } from '../../libraries/next.ts';
import type { NextBundler } from './next-bundler.ts';
import { NextClient } from './next-client.ts';
import { NextReloads } from './reloads.ts';
import { ServerFiles } from './server-files.ts';
import { Stylesheets } from './stylesheets.ts';

/** By then React has rendered what a request brought. */
const RENDERED_MS = 1000;

const OTHER_ORIGIN = {
  topic: 'modules',
  text: "assetPrefix names another origin, which is not known to let this page read its files. So plain stylesheets are not listed, and a save of styles has no name. Have that origin send Access-Control-Allow-Origin, and add to Next's config:",
  code: "crossOrigin: 'anonymous'",
} as const;

/** What Next adds to its bundler: files that are no modules of the page, and a client that does more than update. */
export class NextApp {
  readonly styles: Stylesheets;
  readonly reloads: NextReloads;
  private readonly serverFiles: ServerFiles;
  private readonly modules: { exports: unknown }[] = [];
  private readonly lookSoon = coalesce(RENDERED_MS, () => this.serverFiles.look());

  constructor(
    private readonly host: AdapterHost,
    bundler: NextBundler,
  ) {
    this.styles = new Stylesheets(bundler, host.modules);
    this.serverFiles = new ServerFiles(bundler, host.modules, (script) =>
      this.exported('findSourceMapURL')?.(script),
    );
    this.reloads = new NextReloads(
      host,
      () => this.exported('RuntimeErrorHandler')?.hadRuntimeError === true,
    );
    new NextClient(host, bundler, this.reloads, this.serverFiles);
    codeLoads.forEach((load) => this.noteLoad(load));
    onResource((load) => this.noteLoad(load));
  }

  get fileIds(): string[] {
    return [...this.styles.fileIds, ...this.serverFiles.fileIds];
  }

  noteModule(id: string, module: { exports: unknown }): void {
    if (NEXT_MODULE.test(id)) this.modules.push(module);
  }

  /** For a file of which no module has run in the page. */
  describe(id: string): ModuleFacts | undefined {
    const sheet = this.styles.get(id);
    if (sheet) return { size: sheet.text.length, handledBy: { framework: NEXT, what: 'styles' } };
    const url = this.serverFiles.addressOf(id);
    return url === undefined
      ? undefined
      : { url, runs: 0, handledBy: { framework: NEXT, what: 'server-code' } };
  }

  async catchUp(): Promise<void> {
    flushResourceLog();
    this.reloads.whyAnyUpdateReloads();
    await Promise.all([this.styles.settle(), this.serverFiles.look()]);
  }

  private exported<Name extends keyof NextExports>(name: Name): NextExports[Name] {
    return this.modules.map(({ exports }) => Object(exports)[name]).findLast(Boolean);
  }

  private noteLoad(load: Resource): void {
    if (isCode(load) || load.name.includes('_rsc=')) this.lookSoon();
    if (isChunk(load)) this.host.status.notify('origin', isReadable(load.name) ? undefined : OTHER_ORIGIN);
    if (isOwnChunk(load) && /\.css(\?|$)/.test(load.name)) this.styles.noteLoaded(load.name);
  }
}

/** A chunk that may be read. Another origin, as `assetPrefix` may name, would refuse that with an error in the app's console. */
export function isOwnChunk(load: Resource): boolean {
  return isChunk(load) && isReadable(load.name);
}

function isChunk(load: Resource): boolean {
  return isCode(load) && !hasFailed(load) && load.name.includes('/_next/static/');
}
