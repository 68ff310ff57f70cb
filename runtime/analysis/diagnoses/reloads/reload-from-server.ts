import type { Diagnosis } from '../diagnosis.ts';

const CAUSES = new Set(['plugin', 'config-file', 'static-file', 'bundle-changed']);

/** A reload that no import explains looks like a fault of the app, and is often just a plugin or a setting at work. */
export const reloadFromServer: Diagnosis = {
  code: 'reload-from-server',
  outlivesReload: true,
  inUpdate({ cause, reason, changed }, { modules }) {
    if (!cause || !CAUSES.has(cause.kind)) return [];
    const isBare = cause.kind === 'bundle-changed' && cause.bare.length > 0;
    // The dev server reloads for it before it can be updated.
    const isStaticModule = cause.kind === 'static-file' && modules.has(changed[0] ?? '');
    return [
      {
        severity: isStaticModule ? 'warning' : 'info',
        module: changed[0] ?? null,
        message: reason,
        evidence: [
          ...changed.map((file) => `${file} changed.`),
          ...(cause.kind === 'plugin' && cause.package
            ? [`The call came from the package ${cause.package}.`]
            : []),
          'The reload did not come from the import graph.',
        ],
        fix: isBare
          ? 'To update it in place, move it out of client/compatibility and import it. Its top-level names then stop being globals.'
          : isStaticModule
            ? `${changed[0]} is a module too. Narrow devServer.static and devServer.watchFiles, so that they leave your sources out.`
            : null,
      },
    ];
  },
};
