import assert from 'node:assert/strict';
import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import sinon from 'sinon';
import { SourceReader } from '../../bundler/files/source-reader.ts';
import { LiveApp } from '../../bundler/dev/live-app.ts';
import { INDEX_HTML, TempApp } from '../support/temp-app.js';
import { until } from '../support/until.js';

const FILES = {
  'main.js': 'import "./src/a.js"; import "./b.js"',
  'src/a.js': 'export default 1',
  'b.js': '2',
};

async function watch(t, files = FILES, prepare) {
  const folder = new TempApp(t, files);
  prepare?.(folder);
  const app = new LiveApp(folder.root);
  t.after(() => app.close());
  await app.start();
  const changes = [];
  app.on('change', (change) => changes.push(change));
  /** The next change, with its modules as ids. */
  const next = async () => {
    const { type, changed, added, removed, code, reason } = await until(() => changes.shift(), 'a change');
    const ids = (descriptors) => descriptors.map(({ id }) => id);
    return type === 'reload'
      ? { reason }
      : { changed: ids(changed), added: ids(added), removed, code: Object.values(code).join() };
  };
  const problems = (length) =>
    until(() => app.problems.length === length && app.problems, `${length} problems`);
  return { folder, next, problems };
}

function spyOnReads(t) {
  const reads = sinon.spy(SourceReader.prototype, 'bytes');
  t.after(() => reads.restore());
  return reads;
}

describe('a live app', () => {
  it('reads one file for a save, and sends one module', async (t) => {
    const { folder, next } = await watch(t);
    const reads = spyOnReads(t);
    folder.write({ 'b.js': 'saved' });
    assert.deepEqual((await next()).changed, ['/b.js']);
    assert.deepEqual(new Set(reads.args.flat()), new Set([folder.path('b.js')]));
  });

  it('sees saves by rename, again and again, in names with spaces and accents', async (t) => {
    const { folder, next } = await watch(t, {
      'main.js': 'import "./mon café/été 1.js"',
      'mon café/été 1.js': '',
    });
    for (const version of ['one', 'two', 'three']) {
      folder.write({ 'mon café/.swap': version });
      renameSync(folder.path('mon café/.swap'), folder.path('mon café/été 1.js'));
      assert.match((await next()).code, new RegExp(version));
    }
  });

  it('does not take the empty file in the middle of a save for the save', async (t) => {
    const { folder, next } = await watch(t);
    const reads = spyOnReads(t);
    folder.write({ 'b.js': '' });
    while (!reads.called) await new Promise(setImmediate);
    folder.write({ 'b.js': 'written' });
    assert.match((await next()).code, /written/);
  });

  it('sends nothing for a broken save, goes on with other files, and sends the fix', async (t) => {
    const { folder, next, problems } = await watch(t);
    folder.write({ 'src/a.js': 'export default (' });
    assert.equal((await problems(1))[0].file, '/src/a.js');
    folder.write({ 'b.js': '3' });
    assert.deepEqual((await next()).changed, ['/b.js']);
    folder.write({ 'src/a.js': 'export default 2' });
    assert.deepEqual((await next()).changed, ['/src/a.js']);
    await problems(0);
  });

  it('waits for an import that is written before its file, or its package, exists', async (t) => {
    const { folder, next, problems } = await watch(t);
    folder.write({ 'b.js': 'import "./new/deep/c.js"' });
    await problems(1);
    folder.write({ 'new/deep/c.js': 'import "late"' });
    await until(async () => (await problems(1))[0].message.includes('late'));
    folder.write({ 'node_modules/late/index.js': '' });
    const { changed, added } = await next();
    assert.deepEqual([changed, added], [['/b.js'], ['/new/deep/c.js', '/node_modules/late/index.js']]);
  });

  it('reports a deleted file at its import, and forgets it with the import', async (t) => {
    const { folder, next, problems } = await watch(t);
    rmSync(folder.path('b.js'));
    const [{ file, message }] = await problems(1);
    assert.deepEqual([file, message], ['/main.js', "Cannot find module './b.js'."]);
    folder.write({ 'main.js': 'import "./src/a.js"' });
    assert.deepEqual((await next()).removed, ['/b.js']);
    await problems(0);
  });

  it('follows a file to another extension', async (t) => {
    const { folder, next } = await watch(t);
    renameSync(folder.path('b.js'), folder.path('b.ts'));
    const { changed, added, removed } = await next();
    assert.deepEqual([changed, added, removed], [['/main.js'], ['/b.ts'], ['/b.js']]);
  });

  it('goes on watching a folder that was removed and made again', async (t) => {
    const { folder, next, problems } = await watch(t);
    rmSync(folder.path('src'), { recursive: true });
    await problems(1);
    folder.write({ 'src/a.js': 'export default "back"' });
    assert.match((await next()).code, /back/);
    folder.write({ 'src/a.js': 'export default "again"' });
    assert.match((await next()).code, /again/);
  });

  it('updates a linked package like the app', async (t) => {
    const link = ({ parent, root }) => {
      mkdirSync(`${parent}/ui`);
      writeFileSync(`${parent}/ui/index.ts`, 'export const a: number = 1');
      symlinkSync(`${parent}/ui`, `${root}/node_modules/ui`, 'junction');
    };
    const { folder, next } = await watch(t, { 'main.js': 'import "ui"' }, link);
    folder.write({ '../ui/index.ts': 'export const a = 2' });
    assert.deepEqual((await next()).changed, ['/../ui/index.ts']);
  });

  it('updates a stylesheet when a sheet or an image in it is saved', async (t) => {
    const files = {
      'main.js': 'import "./a.css"',
      'a.css': '@import "b.css";',
      'b.css': 'a { background: url(c.svg) }',
      'c.svg': '1',
    };
    const { folder, next } = await watch(t, files);
    for (const name of ['c.svg', 'b.css']) {
      folder.write({ [name]: `${files[name]} ` });
      assert.deepEqual((await next()).changed, ['/a.css']);
    }
  });

  it('orders a reload for index.html, and when an app that could not start is mended', async (t) => {
    const { folder, next, problems } = await watch(t, { 'main.js': 'import "./gone.js"' });
    folder.write({ 'main.js': '1' });
    assert.match((await next()).reason, /could not start before/);
    folder.replace('index.html', 'App', 'Renamed');
    assert.match((await next()).reason, /index\.html changed/);
    rmSync(folder.path('main.js'));
    const [{ file, message }] = await problems(1);
    assert.deepEqual([file, message], ['/index.html', "Cannot find module '/main.js'."]);
    folder.write({ 'main.js': '2' });
    assert.deepEqual((await next()).changed, ['/main.js']);
    await problems(0);
  });

  it('takes up a file that index.html named before it existed', async (t) => {
    const { folder, next } = await watch(t, {
      ...FILES,
      'index.html': `<link rel="stylesheet" href="/late.css">${INDEX_HTML}`,
    });
    folder.write({ 'late.css': 'a {}' });
    assert.match((await next()).reason, /index\.html/);
    folder.write({ 'late.css': 'b {}' });
    assert.deepEqual((await next()).changed, ['/late.css']);
  });

  it('compiles again when a tsconfig that is referred to changes', async (t) => {
    const { folder, next } = await watch(t, {
      'main.js': 'import "./a.tsx"',
      'tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
      'tsconfig.app.json': '{}',
      'a.tsx': 'const h = () => {}; export default <p />',
    });
    folder.write({ 'tsconfig.app.json': '{ "compilerOptions": { "jsx": "react", "jsxFactory": "h" } }' });
    assert.match((await next()).code, /h\("p"/);
  });
});
