import type { Adapter, DynamicImports, ModuleFacts } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import {
  codeLoads,
  flushResourceLog,
  hasFailed,
  isCode,
  isLazy,
  onResource,
  type Resource,
} from '../../agent/page/resource-log.ts';
import type { DynamicRecord } from '../../model/records/dynamic-record.ts';
import { sourceOf } from '../bundlers/http-imports.ts';

/** Lists a page's script files from what the browser has recorded. It patches nothing, and cannot see inside a bundle. */
export class NativeAdapter implements Adapter, DynamicImports {
  readonly dynamic = this;
  private scripts = new Map<string, Resource>();

  constructor(private readonly host: AdapterHost) {
    onResource((resource) => isCode(resource) && host.imports.changed());
    this.catchUp();
  }

  describeModule(id: string): ModuleFacts | undefined {
    const load = this.scripts.get(id);
    return load && !hasFailed(load) ? { url: load.name, size: load.decodedBodySize || null } : undefined;
  }

  catchUp(): void {
    flushResourceLog();
    const before = this.scripts;
    const scripts = [...codeLoads].filter(([file]) => !file.endsWith('.css') && /^https?:/.test(file));
    this.scripts = new Map(scripts.map(([file, load]) => [idOf(file), load]));
    for (const [id, load] of this.scripts) if (before.get(id) !== load) this.host.modules.touch(id);
  }

  report(): void {
    this.catchUp();
    const lazy = [...this.scripts].filter(([, load]) => isLazy(load));
    this.host.imports.replaceRows(
      'dynamic',
      lazy.map(([id, load]) => describe(id, load)),
    );
  }
}

function idOf(file: string): string {
  const { origin, host, pathname } = new URL(file);
  return origin === location.origin ? pathname : `/${host}${pathname}`;
}

function describe(id: string, load: Resource): DynamicRecord {
  const state = hasFailed(load) ? 'failed' : sourceOf(load);
  const size = state === 'failed' ? null : load.decodedBodySize || null;
  const error =
    state === 'failed'
      ? `Status ${load.responseStatus}${load.contentType ? `, ${load.contentType}` : ''}`
      : null;
  return { id, hash: '', size, state, cached: state === 'cache', askedBy: [], error };
}
