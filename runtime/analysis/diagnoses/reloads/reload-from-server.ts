import type { Cause } from '../../../model/records/cause.ts';
import { pluginSetup } from '../../hot-code.ts';
import { type Diagnosis, withCode } from '../diagnosis.ts';

const CAUSES = new Set([
  'plugin',
  'config-file',
  'static-file',
  'stylesheet-source',
  'bundle-changed',
  'asked-by-vite',
  'framework-reload',
]);

/** A reload that no import explains looks like a fault of the app, and is often just a plugin or a setting at work. */
export const reloadFromServer: Diagnosis = {
  code: 'reload-from-server',
  outlivesReload: true,
  inUpdate({ cause, reason, changed }, { modules }) {
    if (!cause || !CAUSES.has(cause.kind) || ('packages' in cause && cause.packages.length > 0)) return [];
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
          cause.kind === 'asked-by-vite'
            ? "This page's import graph does not explain the reload."
            : 'The reload did not come from the import graph.',
        ],
        fix: isStaticModule
          ? `${changed[0]} is a module too. Narrow devServer.static and devServer.watchFiles, so that they leave your sources out.`
          : fixFor(cause),
      },
    ];
  },
};

function fixFor(cause: Cause): string | null {
  if (cause.kind === 'asked-by-vite')
    return withCode(
      "Hotscope's plugin for Vite 6 or later names the saved file, and the importer or the plugin behind such a reload. Install the npm package hotscope, and add:",
      pluginSetup('vite'),
    );
  if (cause.kind === 'stylesheet-source')
    return "Use Vite 7 or later, which updates the stylesheet alone. Or leave the file out of what PostCSS reads, such as Tailwind's content.";
  return cause.kind === 'bundle-changed' && cause.bare.length > 0
    ? 'To update it in place, move it out of client/compatibility and import it. Its top-level names then stop being globals.'
    : null;
}
