import assert from 'node:assert/strict';
import { it } from 'node:test';
import { ask } from '../../../support/agent-command.js';
import { useEditor } from '../../../support/editor.js';
import { eventually } from '../../../support/until.js';
import { RunningApp } from '../support/running-app.js';

const APP = {
  'main.js': "import './view.js';\n\nimport { unit } from './lib/util.js';\nwindow.unit = unit;",
  'view.js': "import { unit } from './lib/util.js';\nHOT.accept();\nwindow.shown = 'one ' + unit;\n",
  'lib/util.js': "export const unit = 'kg';",
};

export function sourcesSuite({ runtime, browser }) {
  it("finds a cut and its line, has both texts of each save, and opens the server's editor", async (t) => {
    // A server that has not said where the app is looks for a file in the folder that it was started in.
    const startedIn = process.cwd();
    t.after(() => process.chdir(startedIn));
    const serve = (app, options) => (process.chdir(app.root), runtime.serve(app, options));
    const running = await RunningApp.open(t, browser(), { ...runtime, serve }, APP);
    const { tab, app } = running;
    const cut = { importer: '/main.js', imported: '/lib/util.js' };
    assert.deepEqual((await tab.runtime()).cuts, [{ ...cut, frees: 1 }]);
    const { location } = (await ask(tab, { type: 'find-import', ...cut })).result;
    assert.deepEqual([location.file, location.line], ['/main.js', 3]);

    for (const [from, to] of [
      ['one', 'two'],
      ['two', 'three'],
    ]) {
      const { id } = await running.save('view.js', (text) => text.replace(from, to));
      const [{ file, before, after }] = (await ask(tab, { type: 'read-changes', update: id })).result;
      assert.deepEqual([file, before.replace(from, to)], ['/view.js', after]);
      assert.match(after, new RegExp(`'${to} '`));
    }

    const opened = useEditor(t, app);
    assert.equal(
      (await ask(tab, { type: 'open-in-editor', module: '/main.js', line: 3, column: 1 })).type,
      'result',
    );
    await eventually(() => assert.match(opened().join(), /main\.js 3 1$/));
  });
}
