import type { Compilation, Compiler } from 'webpack';
import type { Build, ReportedManifest, WebpackHandle } from '../../../runtime/adapters/webpack/protocol.ts';
import { announcementCode } from '../announcement.ts';
import { BuildReporter } from './build-reporter.ts';

const NAME = 'HotscopePlugin';

/** Rspack has webpack's interface, and each compiler carries the classes of its own release. */
export function applyPlugin(compiler: Compiler): void {
  const reporter = new BuildReporter(compiler);
  compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
    if (compiler.options.mode !== 'development' || compiler.platform?.web === false) return;
    const report = reportName(compiler);
    announceInRuntime(compiler, compilation, report);

    const { Compilation, sources } = compiler.webpack;
    compilation.hooks.processAssets.tap(
      { name: NAME, stage: Compilation.PROCESS_ASSETS_STAGE_REPORT },
      () => {
        try {
          const facts = reporter.report(compilation);
          addToManifests(compilation, facts.latest);
          compilation.emitAsset(report, new sources.RawSource(JSON.stringify(facts)), { development: true });
        } catch (error) {
          compilation
            .getLogger(NAME)
            .warn('Hotscope could not list the chunks. The build is not affected.', error);
        }
      },
    );
  });
}

/** The page fetches the manifest of an update anyway, so a save then costs no request for the report. */
function addToManifests(compilation: Compilation, build: Build): void {
  const { RawSource } = compilation.compiler.webpack.sources;
  for (const name of Object.keys(compilation.assets).filter((each) => each.endsWith('.json'))) {
    const asset = compilation.getAsset(name);
    if (!asset?.info.hotModuleReplacement) continue;
    const manifest: ReportedManifest = { ...JSON.parse(String(asset.source.source())), hotscope: build };
    compilation.updateAsset(name, new RawSource(JSON.stringify(manifest)));
  }
}

/** Named like an update and placed beside them, because a server in front of the dev server, such as Meteor's, passes those on. */
function reportName({ name, options }: Compiler): string {
  const words = ['hotscope', name ?? options.name ?? options.output.uniqueName].filter(Boolean).join('-');
  const { hotUpdateMainFilename } = options.output;
  const folder =
    /^[^[]*\//.exec(typeof hotUpdateMainFilename === 'string' ? hotUpdateMainFilename : '')?.[0] ?? '';
  return `${folder}${words.replace(/[^\w-]+/g, '_')}.hot-update.json`;
}

/** A runtime module runs before every entry, and needs no change to `entry`. */
function announceInRuntime(compiler: Compiler, compilation: Compilation, report: string): void {
  const { RuntimeGlobals, RuntimeModule, version } = compiler.webpack;
  const { rspackVersion } = compiler.webpack as { rspackVersion?: string };
  const { devtool, output } = compiler.options;
  const code = announcementCode<WebpackHandle>(
    'webpack',
    {
      kind: rspackVersion ? 'rspack' : 'webpack',
      label: rspackVersion ? `Rspack ${rspackVersion}` : `webpack ${version}`,
      report,
      devtool: devtoolForScripts(devtool),
      namespace: output.devtoolNamespace ?? '',
      pathToRoot: '../'.repeat(
        String(output.filename)
          .split('/')
          .filter((part) => part !== '.').length - 1,
      ),
      updateGlobal: output.hotUpdateGlobal,
    },
    { require: RuntimeGlobals.require },
  );

  class Announcement extends RuntimeModule {
    override generate(): string {
      return code;
    }
  }

  const { interceptModuleExecution, moduleCache, moduleFactories, publicPath, getFullHash } = RuntimeGlobals;
  compilation.hooks.additionalTreeRuntimeRequirements.tap(NAME, (chunk, requirements) => {
    for (const part of [interceptModuleExecution, moduleCache, moduleFactories, getFullHash])
      requirements.add(part);
    // The code that works one out throws in a bundle that is inlined in its page.
    if (output.publicPath !== 'auto') requirements.add(publicPath);
    // The last stage, when the hot runtime is complete.
    compilation.addRuntimeModule(chunk, new Announcement('hotscope', RuntimeModule.STAGE_TRIGGER));
  });
}

/** Webpack can be given one for each kind of asset. */
function devtoolForScripts(devtool: Compiler['options']['devtool']): string {
  const chosen = Array.isArray(devtool) ? devtool.find(({ type }) => type !== 'css')?.use : devtool;
  return chosen || '';
}
