import type { DevEnvironment, Plugin } from 'vite';
import { npmPackageOf } from '../../../common/npm-package.ts';
import type { Cause } from '../../../runtime/model/records/cause.ts';

type Metadata = NonNullable<DevEnvironment['depsOptimizer']>['metadata'];

const COMPILER_CONFIG = /\/[jt]sconfig[^/]*\.json$/;

/** Tells who asked for a reload, which Vite's message does not. */
export class ReloadCauses {
  /** Vite replaces its list of dependencies each time that it bundles them. */
  private metadata?: Metadata;
  private newPackages: string[] = [];

  constructor(private readonly environment: DevEnvironment) {}

  /** Call it often enough to see each list. */
  noteDependencies(): void {
    const [before, current] = [this.metadata, this.environment.depsOptimizer?.metadata];
    if (current === before) return;
    this.metadata = current;
    const added = Object.keys(current?.optimized ?? {}).filter((name) => !before?.optimized[name]);
    // What the scan at the start has found is bundled in one go, and reloads nothing.
    this.newPackages = before ? added : [];
  }

  /** `caller` is the file of the code that sends it. Undefined where Vite reloads for its own graph, or for a page. */
  causeOf(
    caller: string,
    save: { file: string; delay: number } | undefined,
    namesFile: boolean,
  ): Cause | undefined {
    const from = npmPackageOf(caller);
    if (from === null || !/^(rolldown-)?vite$/.test(from))
      return {
        kind: 'plugin',
        plugin: this.pluginThatReloads(from),
        package: from,
        delay: save?.delay ?? null,
      };
    if (namesFile) return undefined;
    if (save && COMPILER_CONFIG.test(save.file)) return { kind: 'config-file', restarts: false };
    this.noteDependencies();
    const packages = this.newPackages.splice(0);
    return packages.length > 0 ? { kind: 'dependencies-bundled', packages } : undefined;
  }

  /** A plugin in the user's own files has no package to go by. It is known if no other holds the message's name. */
  private pluginThatReloads(from: string | null): string | null {
    if (from !== null) return null;
    const candidates = this.environment.config.plugins.filter(
      (plugin) => !/^(vite|builtin):|^hotscope$/.test(plugin.name) && codeOf(plugin).includes('full-reload'),
    );
    return candidates.length === 1 ? (candidates[0]?.name ?? null) : null;
  }
}

function codeOf(plugin: Plugin): string {
  const hooks = Object.values(plugin).map((hook) => Object(hook).handler ?? hook);
  return hooks.filter((hook) => typeof hook === 'function').join('\n');
}

/** The file of the code that called `called`. */
export function callerOf(called: (...args: never[]) => unknown): string {
  const holder = { stack: '' };
  Error.captureStackTrace(holder, called);
  return (holder.stack.split('\n')[1] ?? '').replaceAll('\\', '/');
}
