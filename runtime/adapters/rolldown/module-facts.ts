import type { ModuleFacts } from '../../agent/adapter.ts';
import { startsWithReload } from '../../analysis/hot-code.ts';
import { isScript } from '../../model/records/module-record.ts';
import { exportNames } from '../shared/export-names.ts';
import { STYLESHEET } from '../vite/compiled-code.ts';
import { fileFactsOf } from '../vite/file-facts.ts';
import type { Instance } from '../vite/instances.ts';
import type { RolldownParts } from './parts.ts';

const COMES_BACK =
  'React Fast Refresh invalidates it on each update. It also has it import itself, so in this mode the update comes back to it, and Vite reloads.';

/** What the runtime and its client hold of a module that has run. */
export function describeModule(
  parts: RolldownParts,
  key: string,
  instance: Instance | undefined,
  acceptedBy: string | null,
): ModuleFacts {
  const { runtime, ids } = parts;
  const id = ids.idOf(key);
  const { runs = 1, failed = false, refreshRefuses, warnings = [] } = instance ?? {};
  const handler = instance?.live ? instance.handler : undefined;
  const imports = [runtime.staticImports, runtime.dynamicImports].flatMap(
    (rows) => rows.get(key)?.edges ?? [],
  );
  const loaded = [...new Set(imports)].filter(
    (imported) => imported !== key && runtime.moduleCache.has(imported),
  );
  const comesBack = refreshRefuses !== undefined && imports.includes(key);
  const accepts = acceptsItself(parts, key) && !refreshRefuses;
  const isVirtual = ids.isVirtual(key);
  return {
    ...fileFactsOf({ id, kind: isVirtual ? 'virtual' : id.includes('/node_modules/') ? 'npm' : 'app' }),
    url: isScript(id) && !isVirtual ? ids.sourceUrlOf(id) : null,
    runs,
    failed,
    entry: runtime.entries.has(key) || runtime.getImporters(key).some((importer) => ids.isPage(importer)),
    imports: loaded.map(ids.idOf),
    exports: exportNames(runtime.moduleCache.get(key)?.exports),
    ownPolicy: accepts ? 'accept' : comesBack ? 'decline' : 'none',
    policySetBy: accepts || comesBack ? (STYLESHEET.test(id) ? 'Vite' : acceptedBy) : null,
    acceptedImports: [
      ...(!acceptsItself(parts, key) && parts.client.getAcceptedExports(key) ? [key] : []),
      ...loaded.filter((imported) => stopsUpdateOf(parts, imported, key)),
    ].map(ids.idOf),
    ...(refreshRefuses?.length && { refreshRefuses }),
    ...(instance?.alwaysInvalidates && { alwaysInvalidates: true }),
    ...(handler && startsWithReload(String(handler.run)) && { reloadsWhenDisposed: true }),
    disposeHandlers: handler ? [handler] : [],
    warnings: [...warnings, ...(comesBack ? [COMES_BACK] : [])],
  };
}

function acceptsItself({ client }: RolldownParts, key: string): boolean {
  const exports = client.getAcceptedExports(key);
  return client.acceptsDep(key, key) || (exports !== undefined && client.acceptsAllExports(key, exports));
}

/** An update also ends before an importer that takes only those exports which the module accepts. */
function stopsUpdateOf({ client }: RolldownParts, key: string, importer: string): boolean {
  const exports = client.getAcceptedExports(key);
  return (
    client.acceptsDep(importer, key) ||
    (exports !== undefined && client.importsOnlyAccepted(importer, key, exports))
  );
}
