import type { IncomingMessage, ServerResponse } from 'node:http';
import { lru } from 'tiny-lru';
import { builtFile } from '../../common/node/package-root.ts';
import { PATHS } from '../../runtime/modules/wire.ts';
import { eagerModules, moduleScript, type Script } from '../graph/bundle.ts';
import { answerModuleRequest } from '../http/module-requests.ts';
import { isPageRequest, pathOf } from '../http/requests.ts';
import { refuse, respond, respondWithFile } from '../http/respond.ts';
import { bundleOf, firstBundle } from './first-bundle.ts';
import type { LiveApp } from './live-app.ts';
import { EDITOR_PATH, openInEditor } from './open-in-editor.ts';

/** An open page asks for its bundle's source map long after it has loaded. */
const KEPT_BUNDLES = 16;

const STYLES = '@hotscope/styles';

/** What the dev server answers. Only what the app imported or published has a route. */
export class Routes {
  private readonly bundles = lru<Map<string, Script>>(KEPT_BUNDLES);

  constructor(
    private readonly app: LiveApp,
    private readonly base: string,
  ) {}

  async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const path = pathOf(request).slice(this.base.length - 1);
    if (request.method === 'POST' && path === `/${PATHS.modules}`) {
      return answerModuleRequest(
        request,
        response,
        (hash) => this.app.publisher.withHash(hash)?.compiled.code,
      );
    }
    if (request.method === 'POST' && path === EDITOR_PATH) return openInEditor(request, response, this.app);
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      return refuse(response, 405, `The dev server has no route for ${request.method} requests.`);
    }

    const script = this.scriptAt(path.replace(/\.map$/, ''));
    if (script && path.endsWith('.map'))
      return respond(response, 'json', JSON.stringify(await script.sourceMap()));
    if (script) return respond(response, 'script', script.code);

    const stylesheet = this.stylesheetAt(path);
    if (stylesheet !== undefined) return respond(response, 'css', stylesheet);

    const asset = path.startsWith(`/${PATHS.assets}/`)
      ? this.app.publisher.assetAt(path.slice(1))
      : undefined;
    if (asset && 'generate' in asset)
      return respond(response, path.endsWith('.map') ? 'json' : 'script', await asset.generate());

    const file = asset?.file ?? this.fileAt(path);
    if (file) return respondWithFile(request, response, file);

    if (isPageRequest(request, path)) {
      await this.app.catchUp();
      return respond(response, 'html', this.renderPage());
    }
    refuse(
      response,
      404,
      'Not found. The dev server serves what the app imports, names in index.html or has in public/.',
    );
  }

  renderPage(): string {
    const { page, publisher } = this.app;
    const { base } = this;
    const bundlePaths = [...this.bundle().keys()].map((file) => `${PATHS.bundles}/${file}`);

    // Deferred like the module scripts that they replace, but not strict: CommonJS code may be sloppy.
    const scriptTags = [PATHS.runtime, ...bundlePaths]
      .map((path) => `<script defer src="${base}${path}"></script>`)
      .join('');
    const stylesheetPath = (id: string): string =>
      `${STYLES}/${publisher.modules.get(id)?.descriptor.hash}.css`;
    return (
      page.sound?.render({ base, scriptTags, stylesheetPath, markStylesheets: true }) ??
      `<!doctype html><title>Hotscope</title>${scriptTags}`
    );
  }

  private bundle(): Map<string, Script> {
    const { publisher, history, runnableEntries: entries } = this.app;
    const { position } = history;
    const name = `${position.server}-${position.revision}${entries.length > 0 ? '' : '-empty'}`;
    const known = this.bundles.get(name);
    if (known) return known;
    const descriptors = [...publisher.modules.values()].map(({ descriptor }) => descriptor);
    const modules = eagerModules(entries, publisher.modules);
    const bundle = firstBundle(name, { base: this.base, entries, descriptors }, modules, position);
    this.bundles.set(name, bundle);
    return bundle;
  }

  private scriptAt(path: string): Script | undefined {
    const version = this.app.publisher.withHash(nameIn(PATHS.modules, path, '.js'));
    if (version) return moduleScript(version);
    const file = `${nameIn(PATHS.bundles, path, '.js')}.js`;
    return this.bundles.get(bundleOf(file))?.get(file);
  }

  private stylesheetAt(path: string): string | undefined {
    return this.app.publisher.withHash(nameIn(STYLES, path, '.css'))?.compiled.stylesheet?.(this.base);
  }

  private fileAt(path: string): string | undefined {
    if (path === `/${PATHS.runtime}`) return builtFile('development-runtime.js');
    const file = this.app.page.sound?.publishedFiles.get(path) ?? this.app.resolver.publicFile(path);
    if (file) this.app.files.watchStatic(file, path);
    return file;
  }
}

/** The `x` of `/folder/x.extension`; empty for any other path. */
function nameIn(folder: string, path: string, extension: string): string {
  const matches = path.startsWith(`/${folder}/`) && path.endsWith(extension);
  return matches ? path.slice(folder.length + 2, -extension.length) : '';
}
