import {
  cpSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { installPackages } from '../../../scripts/outside-packages.ts';
import { backdate } from '../../e2e/bundlers/support/servers.js';
import { startProcess } from '../../support/outside/server-process.js';
import { TempApp } from '../../support/temp-app.js';

/**
 * Serves a copy of `folder`/app with the packages of `folder`/packages.json, until the test ends. Gives `{ app, server }`.
 * `command` is given the port, and returns Node's arguments. `files` are written over the app's, and then
 * `prepare(app)` may move or edit them.
 */
export async function serveFramework(
  t,
  { folder, source = 'app', packages = 'packages.json', files, prepare, command, ...options },
) {
  // Before the app's folder is removed, which the server would take for a save.
  const served = {};
  t.after(() => served.server?.close());

  const app = new TempApp(t);
  for (const path of ['index.html', '../node_modules']) rmSync(app.path(path));
  cpSync(join(folder, source), app.root, { recursive: true });
  if (!existsSync(app.path('package.json'))) cpSync(join(folder, packages), app.path('package.json'));
  app.write(files ?? {});
  prepare?.(app);
  backdate(app.root);
  linkTree(join(installPackages(join(folder, packages)), 'node_modules'), app.path('node_modules'));

  served.server = await startProcess(app, command, options);
  return { app, server: served.server };
}

/** Hard links, since bundlers treat packages behind a symbolic link as the app's own, or refuse them. */
function linkTree(from, to) {
  mkdirSync(to, { recursive: true });
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [from, to].map((parent) => join(parent, entry.name));
    if (entry.isDirectory()) linkTree(source, target);
    else if (entry.isSymbolicLink()) symlinkSync(readlinkSync(source), target);
    else linkSync(source, target);
  }
}
