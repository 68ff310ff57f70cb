import assert from 'node:assert/strict';
import { it } from 'node:test';
import { eventually } from '../../../support/until.js';
import { RAN } from '../support/running-app.js';

export function modulesSuite({ open, runtime }) {
  it('lists modules with their imports, policies and pending dispose handlers', async (t) => {
    const running = await open(t, {
      'main.js': `import './src/café view.js'; import noop from 'lodash-es/noop.js'; window.noop = noop;`,
      'src/café view.js': `import data from './data.json';
        export const name = data.name;
        HOT.accept();
        HOT.dispose(function stopView() {});`,
      'src/data.json': '{ "name": "x" }',
    });
    const { kind, modules: all } = await running.tab.runtime();
    const modules = await running.appModules();
    const view = modules['/src/café view.js'];

    assert.equal(kind, runtime.kind);
    assert.deepEqual(Object.keys(modules).sort(), ['/main.js', '/src/café view.js', '/src/data.json']);
    assert.deepEqual([modules['/main.js'].entry, modules['/main.js'].policy], [true, 'none']);
    assert.deepEqual(
      [view.policy, view.policySetBy, view.imports, view.exports],
      ['accept', null, ['/src/data.json'], ['name']],
    );
    assert.deepEqual(
      view.disposeHandlers.map(({ name, registeredBy, location }) => [
        name,
        registeredBy,
        location.file,
        location.line,
      ]),
      [['stopView', null, '/src/café view.js', 4]],
    );
    const noop = all.find(({ id }) => id === modules['/main.js'].imports[1]);
    assert.match(noop.id, /\/node_modules\/lodash-es\/noop\.js$/);
    assert.deepEqual([noop.origin, noop.packageName], ['npm', 'lodash-es']);
  });

  it('lists a dynamic import before it is fetched, and then its request and where it came from', async (t) => {
    const running = await open(t, {
      'main.js': `window.load = () => import('./pages/lazy.js').then((page) => page.title);`,
      'pages/lazy.js': `${RAN('lazy')} export const title = 'Lazy'; HOT.accept();`,
    });
    const { tab } = running;
    const lazy = async () => (await tab.runtime()).dynamic.find(({ id }) => id === '/pages/lazy.js');

    const before = await lazy();
    assert.deepEqual([before.state, before.cached], ['not-fetched', false]);
    // Only a server knows the code that is not fetched.
    assert.match(before.hash, runtime.hasPlugin === false ? /^$/ : /^\w{8,}$/);
    assert.equal(await tab.module('/pages/lazy.js'), undefined);

    assert.equal(await tab.evaluate('load()'), 'Lazy');
    const fetched = await lazy();
    assert.deepEqual(
      [fetched.state, fetched.hash, fetched.askedBy],
      ['network', before.hash || fetched.hash, ['/main.js']],
    );
    assert.match(fetched.hash, /^\w{8,}$/);
    const [request, ...others] = (await tab.runtime()).requests;
    assert.deepEqual([request.modules, request.source, others], [['/pages/lazy.js'], 'network', []]);
    assert.ok(request.bytes > 0 && request.duration > 0 && fetched.size > 0);
    assert.deepEqual((await tab.module('/main.js')).imports, ['/pages/lazy.js']);

    await running.reloadBy(() => tab.call('reload'));
    await tab.evaluate('load()');
    const again = await lazy();
    assert.deepEqual(
      [again.state, again.cached],
      runtime.cachesImports === false ? ['network', false] : ['cache', true],
    );

    await running.save('pages/lazy.js');
    await eventually(async () => assert.notEqual((await lazy()).hash, fetched.hash));
  });
}
