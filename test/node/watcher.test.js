import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { Watcher } from '../../bundler/dev/watcher.ts';
import { TempApp } from '../support/temp-app.js';

/** A watcher as on Windows, on a stand-in for `fs.watch`: `events` has the listener of each watched folder. */
function watchAsOnWindows(t) {
  const app = new TempApp(t, { '../ui/package.json': '{}' });
  const events = new Map();
  const changed = [];
  const watchFolder = (folder, { recursive }, listener) => {
    assert.ok(recursive);
    events.set(folder, listener);
    return Object.assign(new EventEmitter(), { close: () => events.delete(folder) });
  };
  const watcher = new Watcher(app.root, (file) => changed.push(file), assert.fail, {
    recursive: true,
    watchFolder,
  });
  for (const name of ['main.js', 'src/deep/a.js', '../ui/lib/b.js']) watcher.add(app.path(name));
  const after = (type, name) => {
    events.get(app.root)(type, name && join(name));
    return changed.splice(0);
  };
  return { app, events, after };
}

describe('a watcher on Windows and macOS', () => {
  it('has no watch below the root of the app or of a linked package, which would keep folders from being renamed', (t) => {
    const { app, events } = watchAsOnWindows(t);
    assert.deepEqual([...events.keys()], [app.root, app.path('../ui')]);
  });

  it('reports files in use, their folders and new files beside them, and nothing else', (t) => {
    const { app, after } = watchAsOnWindows(t);
    assert.deepEqual(after('change', 'src/deep/a.js'), [app.path('src/deep/a.js')]);
    assert.deepEqual(after('rename', 'src/deep.js'), [app.path('src/deep.js')]);
    assert.deepEqual([...after('rename', 'node_modules/p/index.js'), ...after('change', 'src')], []);
    assert.deepEqual(after('rename', 'src'), [app.path('src/deep/a.js')]);
  });

  it('reports every file when the system has dropped events', (t) => {
    const { app, after } = watchAsOnWindows(t);
    assert.deepEqual(after('change', null), [app.path('main.js'), app.path('src/deep/a.js')]);
  });
});
