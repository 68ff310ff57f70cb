import assert from 'node:assert/strict';
import { realpathSync } from 'node:fs';
import { describe, it } from 'node:test';
import { serve } from '../support/app-page.js';
import { useEditor } from '../support/editor.js';
import { rawRequest } from '../support/http.js';
import { TempApp } from '../support/temp-app.js';
import { eventually } from '../support/until.js';

const FILES = {
  'main.js': 'import "./my page é.js"; import "p"',
  'my page é.js': '',
  'node_modules/p/index.js': '',
  'notes.txt': '',
  '../outside.js': '',
};

describe("the dev server's way to the editor", () => {
  async function start(t) {
    const app = new TempApp(t, FILES);
    const { url } = await serve(t, app);
    const open = (query, options) =>
      rawRequest(url, `/@hotscope/open-in-editor?${new URLSearchParams(query)}`, {
        method: 'POST',
        ...options,
      });
    return { app, open, opened: useEditor(t, app) };
  }

  it("opens a module of the app's at its line, and nothing else, for nobody else", async (t) => {
    const { app, open, opened } = await start(t);
    const id = '/main.js';
    const refused = await Promise.all([
      ...['/notes.txt', '/../outside.js', '/node_modules/p/index.js', app.path('main.js'), ''].map((other) =>
        open({ id: other }),
      ),
      ...['0', '-1', '1 --wait', '1:2'].map((line) => open({ id, line })),
      open({ id }, { method: 'GET' }),
      open({ id }, { headers: { origin: 'http://other.test' } }),
      open({ id }, { headers: { host: 'other.test' } }),
    ]);
    assert.deepEqual(
      refused.map(({ status }) => status),
      [404, 404, 404, 404, 404, 400, 400, 400, 400, 404, 403, 403],
    );

    assert.equal((await open({ id: '/my page é.js', line: 3, column: 7 })).status, 204);
    await eventually(() => assert.deepEqual(opened(), [`${realpathSync(app.path('my page é.js'))} 3 7`]));
  });

  it('says so if the editor cannot be started', async (t) => {
    const { app, open } = await start(t);
    process.env.LAUNCH_EDITOR = app.path('absent');
    t.mock.method(console, 'log', () => {});
    const { status, body } = await open({ id: '/main.js' });
    assert.deepEqual([status, /Set LAUNCH_EDITOR/.test(body)], [500, true]);
  });
});
