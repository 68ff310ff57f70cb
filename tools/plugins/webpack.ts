import { applyPlugin } from './webpack/plugin.ts';

/** Lets Hotscope inspect an app built by webpack or Rspack: `plugins: [new HotscopePlugin()]`. It acts only in development mode. */
export class HotscopePlugin {
  readonly name = 'HotscopePlugin';

  apply(compiler: object): void {
    applyPlugin(compiler as Parameters<typeof applyPlugin>[0]);
  }
}
