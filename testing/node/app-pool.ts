import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { AppEndpoint } from '../../bundler/dev/app-endpoint.ts';
import { LiveApp } from '../../bundler/dev/live-app.ts';
import { escapeHtml } from '../../bundler/escape-html.ts';
import { PAGE_ID, requireApp } from '../../bundler/files/app-folder.ts';
import { UserError } from '../../common/node/user-error.ts';
import { type Calls, type LoadOptions, TESTING_PATH } from '../protocol.ts';

type AsyncCalls = {
  [Name in keyof Calls]: (...args: Parameters<Calls[Name]>) => Promise<ReturnType<Calls[Name]>>;
};

interface PooledApp {
  endpoint: AppEndpoint;
  /** The options that it was made for. */
  key: string;
  inUse: boolean;
}

/** Gives each test an app of its own. One that is given back is restored and used again, so that it compiles once. */
export class AppPool implements AsyncCalls {
  private readonly apps: PooledApp[] = [];

  constructor(private readonly root: string) {}

  endpointFor(url: string): AppEndpoint | undefined {
    return this.apps.find(({ endpoint }) => url.startsWith(endpoint.base))?.endpoint;
  }

  async open(options: LoadOptions): ReturnType<AsyncCalls['open']> {
    const key = JSON.stringify([options.root, options.entry, options.html]);
    const pooled = this.apps.find((each) => each.key === key && !each.inUse) ?? this.create(key, options);
    pooled.inUse = true;
    const { app, base } = pooled.endpoint;
    app.files.restore();
    if (options.entry !== undefined) app.replace(PAGE_ID, pageFor(options.entry, options.html));
    await app.start();
    return { app: base, problems: app.problems };
  }

  async read({ app, id }: { app: string; id: string }): ReturnType<AsyncCalls['read']> {
    return { source: await this.find(app).endpoint.app.sourceOf(id) };
  }

  async replace({
    app: base,
    id,
    source,
  }: {
    app: string;
    id: string;
    source: string;
  }): ReturnType<AsyncCalls['replace']> {
    const { app } = this.find(base).endpoint;
    const { revision } = app.history.position;
    await app.replace(id, source);
    return { changed: app.history.position.revision > revision, problems: app.problems };
  }

  async close({ app }: { app: string }): Promise<object> {
    this.find(app).inUse = false;
    return {};
  }

  async closeAll(): Promise<void> {
    await Promise.all(this.apps.splice(0).map(({ endpoint }) => endpoint.close()));
  }

  private create(key: string, { root = '.', entry }: LoadOptions): PooledApp {
    const folder = resolve(this.root, root);
    if (entry === undefined || !existsSync(folder)) requireApp(folder);
    const app = new LiveApp(folder);
    const pooled = {
      key,
      inUse: false,
      endpoint: new AppEndpoint(app, `${TESTING_PATH}${this.apps.length}/`),
    };
    this.apps.push(pooled);
    return pooled;
  }

  private find(base: string): PooledApp {
    const pooled = this.apps.find(({ endpoint, inUse }) => inUse && endpoint.base === base);
    if (!pooled) throw new UserError('This app has been closed.');
    return pooled;
  }
}

function pageFor(entry: string, html = ''): string {
  return `<!doctype html><script type="module" src="${escapeHtml(encodeURI(entry))}"></script><body>${html}`;
}
