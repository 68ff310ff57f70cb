import { readFileSync } from 'node:fs';
import type { DevEnvironment, Plugin } from 'vite';
import { npmPackageOf } from '../../../common/npm-package.ts';
import { escapePattern } from '../../../runtime/adapters/shared/escape-pattern.ts';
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

  /** `caller` is the stack frame of the code that sends it. Undefined where Vite reloads for its own graph, or for a page. */
  causeOf(
    caller: string,
    save: { file: string; delay: number } | undefined,
    namesFile: boolean,
  ): Cause | undefined {
    const from = npmPackageOf(caller);
    if (from === null || !/^(rolldown-)?vite$/.test(from))
      return {
        kind: 'plugin',
        plugin: from === null ? this.ownPluginThatReloads(caller) : null,
        package: from,
        delay: save?.delay ?? null,
      };
    if (namesFile) return undefined;
    if (save && COMPILER_CONFIG.test(save.file)) return { kind: 'config-file', restarts: false };
    this.noteDependencies();
    const packages = this.newPackages.splice(0);
    return packages.length > 0 ? { kind: 'dependencies-bundled', packages } : undefined;
  }

  /** A plugin in the user's own files has no package to go by. It is named if it alone fits what the stack shows. */
  private ownPluginThatReloads(caller: string): string | null {
    const { plugins, configFileDependencies } = this.environment.config;
    const hook = /\b(handleHotUpdate|hotUpdate)\b/.exec(caller)?.[0] as keyof Plugin | undefined;
    const senders = plugins.filter(
      (plugin) =>
        !/^(vite|builtin):|^hotscope$/.test(plugin.name) &&
        codeOf(hook ? [plugin[hook]] : Object.values(plugin)).includes('full-reload'),
    );
    const config = configFileDependencies.map(readOrEmpty).join('\n');
    const own =
      senders.length > 1
        ? senders.filter(({ name }) => new RegExp(`name:\\s*.${escapePattern(name)}.`).test(config))
        : senders;
    return own.length === 1 ? (own[0]?.name ?? null) : null;
  }
}

function codeOf(hooks: unknown[]): string {
  return hooks
    .map((hook) => Object(hook).handler ?? hook)
    .filter((hook) => typeof hook === 'function')
    .join('\n');
}

function readOrEmpty(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

/** The stack frame that called `called`. */
export function callerOf(called: (...args: never[]) => unknown): string {
  const holder = { stack: '' };
  Error.captureStackTrace(holder, called);
  return (holder.stack.split('\n')[1] ?? '').replaceAll('\\', '/');
}
