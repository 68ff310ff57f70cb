import assert from 'node:assert/strict';
import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { ResolverFactory } from 'oxc-resolver';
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
  return { app, folder, next, problems };
}

function spyOnReads(t) {
  const reads = sinon.spy(SourceReader.prototype, 'text');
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

  it('follows an import to a new file that comes first', async (t) => {
    const { folder, next } = await watch(t, { 'main.js': 'import "./x"', 'x/index.js': '' });
    for (const [created, replaced] of [
      ['/x.ts', '/x/index.js'],
      ['/x.js', '/x.ts'],
    ]) {
      folder.write({ [created]: '1' });
      const { changed, added, removed } = await next();
      assert.deepEqual([changed, added, removed], [['/main.js'], [created], [replaced]]);
    }
  });

  it('takes up a file that a guarded import did without, and warns of it once', async (t) => {
    const { app, folder, next } = await watch(t);
    const told = [];
    app.on('newWarnings', (warnings) => told.push(...warnings.map(({ line }) => line)));
    for (const lines of ['', '\n']) {
      folder.write({ 'b.js': `${lines}import("./late/c.js").catch(() => {})` });
      await next();
    }
    folder.write({ 'late/c.js': '' });
    await app.catchUp();
    assert.deepEqual([(await next()).added, told, app.warnings], [['/late/c.js'], [1], []]);
  });

  it('takes up a package that npm has upgraded, at the next load or when package.json is written', async (t) => {
    const release = (version) => ({
      'node_modules/p/package.json': JSON.stringify({ version, sideEffects: false }),
      'node_modules/p/index.js': `export { v } from "./${version}.js"`,
      [`node_modules/p/${version}.js`]: 'export const v = 1',
    });
    const { app, folder, next } = await watch(t, { 'main.js': 'export { v } from "p"', ...release('1') });
    const upgrade = (version) => {
      rmSync(folder.path('node_modules/p'), { recursive: true });
      folder.write(release(version));
    };
    upgrade('20');
    await app.catchUp();
    assert.deepEqual([(await next()).added, app.problems], [['/node_modules/p/20.js'], []]);
    upgrade('300');
    folder.write({ 'package.json': '{}' });
    assert.deepEqual([(await next()).added, app.problems], [['/node_modules/p/300.js'], []]);
  });

  it('takes up a package that pnpm has upgraded by turning a link', async (t) => {
    const stored = (version) => `node_modules/.pnpm/p@${version}/node_modules/p`;
    const files = [1, 2].flatMap((version) => [
      [`${stored(version)}/package.json`, '{}'],
      [`${stored(version)}/index.js`, ''],
    ]);
    const link = (folder, version) => {
      rmSync(folder.path('node_modules/p'), { force: true, recursive: true });
      symlinkSync(folder.path(stored(version)), folder.path('node_modules/p'), 'junction');
    };
    const { app, folder, next } = await watch(
      t,
      { 'main.js': 'import "p"', ...Object.fromEntries(files) },
      (made) => link(made, 1),
    );
    link(folder, 2);
    await app.catchUp();
    assert.deepEqual((await next()).added, [`/${stored(2)}/index.js`]);
  });

  it('updates a file that is imported in another letter case, and warns of that', async (t) => {
    // On a disk that ignores case, the resolver answers with the path as it was written.
    const resolving = sinon.stub(ResolverFactory.prototype, 'resolveFileSync');
    t.after(() => resolving.restore());
    resolving.callsFake((importer, path) => ({ path: join(importer, '..', path) }));
    const { app, folder, next } = await watch(t, {
      'main.js': '\nimport "./Views/Card.js"',
      'views/card.js': '',
    });
    const [{ file, line, message }] = app.warnings;
    assert.deepEqual([file, line], ['/main.js', 2]);
    assert.match(message, /\/views\/card\.js, in another letter case/);
    folder.write({ 'views/card.js': 'saved' });
    assert.deepEqual((await next()).changed, ['/views/card.js']);
  });

  it('gives a worker a new address when one of its files is saved', async (t) => {
    const { folder, next } = await watch(t, {
      ...FILES,
      'b.js': 'new Worker(new URL("./w.js", import.meta.url))',
      'w.js': 'import "./src/a.js"',
    });
    folder.write({ 'src/a.js': 'export default 2' });
    assert.deepEqual((await next()).changed.sort(), ['/src/a.js', '/w.js?worker&url']);
  });

  it('holds an entry to the rules of a module, unless it is CommonJS', async (t) => {
    const { app } = await watch(t, { 'main.js': 'with (a) exports.b = 1' });
    assert.deepEqual(app.problems, []);
    await app.replace('/main.js', 'function a() {}\nfunction a() {}');
    assert.deepEqual(
      [app.problems[0].line, /already been declared/.test(app.problems[0].message)],
      [2, true],
    );
  });

  it('warns of what the page has that is not compiled', async (t) => {
    const tags = [
      '<script type="importmap">{}</script>',
      '<script type="module">import "./b.js"</script>',
      '<script src="c.ts"></script>',
      '<script type="module">alert(1)</script>',
    ];
    const { app } = await watch(t, { ...FILES, 'index.html': [INDEX_HTML, ...tags].join('\n'), 'c.ts': '' });
    assert.deepEqual(
      app.warnings.map(({ line }) => line),
      [2, 3, 4],
    );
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
