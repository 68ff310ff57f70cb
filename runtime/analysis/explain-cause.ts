import { formatChain, formatLocation, list } from '../../common/format.ts';
import type { Cause, CauseOf } from '../model/records/cause.ts';
import type { HandledBy } from '../model/records/handled-by.ts';
import type { Unwatched } from '../model/records/unwatched.ts';

const HANDLINGS: Record<HandledBy['what'], string> = {
  'server-code': 'runs the changed code on its server, and puts the result into the page',
  template: 'swaps the template by itself',
  styles: 'swaps the styles by itself',
  component: "swaps a component's template and styles by itself",
  data: "loads the page's data again",
};

/** Why an update had its outcome, where the import graph does not tell. */
export function explainCause(cause: Cause, changed: readonly string[]): string {
  const files = list(changed);
  switch (cause.kind) {
    case 'framework':
      return explainHandling(cause);
    case 'not-loaded':
      return 'Nothing that changed has run in this page, so nothing re-runs.';
    case 'unused-file':
      return `No module of this page is built from ${files}.`;
    case 'plain-file':
      return `The page loaded ${cause.path} as a plain file and not as a module, and the dev server sends no update for those.`;
    case 'in-worker':
      return `${files} runs in the worker ${cause.script}, which gets no updates and keeps the old code.`;
    case 'same-output':
      return `${files} compiled to the same code as before, so the server sent no update.`;
    case 'taken-by-plugin':
      return `A plugin took ${files} out of the update, so the server sent none.`;
    case 'missed-save':
      return cause.unwatched
        ? explainUnwatched(files, cause.unwatched)
        : `${files} changed on disk, and the dev server's watcher did not report it.`;
    case 'client-ignores':
      return "This dev server's client ignores such an update and did not reload, so the page keeps the old code.";
    case 'updates-off':
      return `The dev server neither updates nor reloads the page, because of ${cause.setting}.`;
    case 'lost-in-cycle':
      return `Vite sent no update for ${files}, because its importers form a cycle in which none accepts it.`;
    case 'added-not-run':
      return `The update brought the new ${list(cause.files)}, which nothing imports, so it did not run.`;
    case 'empty-update':
      return 'The server sent an update without any file, as it does when a JSON file changes. Reload the page to get it.';
    case 'document-kept':
      return "Next compiled pages/_document again and asked for no reload. It only loads the page's data again, so what _document has rendered stays until you reload.";
    case 'compile-error':
      return `The app does not compile, so the page keeps the old code: ${cause.message}`;
    case 'update-not-found':
      return `The page asked for the update at ${cause.url}, which ${cause.answer}.`;
    case 'dependencies-bundled':
      return `Vite found ${list(cause.packages)} only after it had started, bundled its dependencies again and reloaded the page.`;
    case 'plugin':
      return explainPluginReload(cause, files);
    case 'asked-by-vite':
      return explainViteReload(cause, files);
    case 'framework-reload':
      return `${cause.framework} reloads the page, because ${cause.because}.`;
    case 'config-file':
      return cause.restarts
        ? `${files} was saved, and the dev server restarted to read it.`
        : `${files} was saved, and the dev server reloads the page to compile with it.`;
    case 'static-file':
      return `${cause.file} changed, and the dev server reloads the page for files in its static folders and in watchFiles.`;
    case 'stylesheet-source':
      return `No page has loaded ${files}, but ${cause.stylesheet} is built from it, and this release of Vite reloads for such a file.`;
    case 'failed-in-cycle':
      return `The update failed inside the import cycle ${formatChain(cause.cycle)}, and Vite reloads when that happens: ${cause.error}`;
    case 'socket-lost':
      return explainLostSocket(cause, files);
    case 'bundle-changed':
      return explainBundleChange(cause);
    case 'script':
      return `A script reloaded the page: ${cause.caller}${cause.location ? `, at ${formatLocation(cause.location)}` : ''}.`;
    case 'browser':
      return 'The browser reloaded the page, and no script of the page asked for it.';
  }
}

export function explainHandling({ framework, what }: HandledBy): string {
  return `${framework} ${HANDLINGS[what]}, with no reload and no module running again.`;
}

export function explainUnwatched(file: string, unwatched: Unwatched): string {
  const start = `The dev server does not watch ${file}`;
  switch (unwatched.by) {
    case 'setting':
      return `${start}, because of ${unwatched.setting}: ${unwatched.value}.`;
    case 'default':
      return `${start}, because it leaves out all that is in ${unwatched.folder}.`;
    case 'package':
      return `${start}, because it is in node_modules.`;
    case 'prebundled':
      return `Vite has bundled ${file} with the dependencies, and does not bundle it again when it changes.`;
    case 'letter-case':
      return `${file} is ${unwatched.onDisk} on disk. The watcher reports that spelling, which matches no module.`;
  }
}

function explainPluginReload({ plugin, package: from, delay }: CauseOf<'plugin'>, files: string): string {
  const name = plugin ?? from;
  const who = name === null ? "Code in the dev server, not Vite's own," : `The plugin ${name}`;
  const when =
    delay === null ? 'with no save just before' : `${Math.round(delay)} ms after ${files} was saved`;
  return `${who} asked for a reload ${when}.`;
}

function explainViteReload({ file, packages }: CauseOf<'asked-by-vite'>, files: string): string {
  const start = "Vite's server asked for a reload";
  if (file === 'not-loaded') return `${start} for ${files}, which is no module of this page.`;
  if (file === 'accepted')
    return `${start} for ${files}, although this page's modules accept its updates. The server also counts modules that another page or an earlier one has loaded, and a plugin can ask for a reload too.`;
  if (files) return `${start} and named no file, just before it reported a save of ${files}.`;
  return packages.length > 0
    ? `${start} and named no file, just as the page first asked for ${list(packages)}. Vite does that when it finds a package after it has bundled the others.`
    : `${start} and named no file, as it does when code that runs on the server or a tsconfig is saved, or when a plugin asks for one.`;
}

function explainLostSocket({ restarted }: CauseOf<'socket-lost'>, files: string): string {
  const after = files && ` just after ${files} was saved`;
  if (restarted === null)
    return `The socket to the dev server closed${after}, and the client reloads the page when it reaches the server again.`;
  return restarted
    ? `The dev server was restarted${after}, so it has no update from the code in this page.`
    : 'The socket to the dev server closed while that server kept running, and the client reloaded the page when it had connected again.';
}

function explainBundleChange({ bare, removed, json }: CauseOf<'bundle-changed'>): string {
  return [
    bare.length > 0 && `${list(bare)} is a bare file and no module, and Meteor never updates those.`,
    removed.length > 0 &&
      `${list(removed)} left the bundle or became a dynamic import, which Meteor cannot send as an update.`,
    json.length > 0 && `${list(json)} joined the bundle, and Meteor cannot send JSON as an update.`,
  ]
    .filter(Boolean)
    .join(' ');
}
