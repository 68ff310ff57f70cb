import { expect } from 'chai';
import sinon from 'sinon';
import { natives } from '../../../runtime/agent/page/natives.ts';
import { flatten } from '../../../runtime/adapters/meteor/dynamic/versions.ts';
import { until } from '../../support/until.js';
import { cleanUpEach, loadPage } from './inspected-meteor.js';
import { DATABASE, settled, toTree, withStore } from './stand-in/dynamic-layer.js';

const KIT = '/node_modules/meteor/me:kit/lazy café.js';
const APP = {
  production: true,
  files: { '/main.js': 'globalThis.load = (id) => module.dynamicImport(id);' },
  dynamic: { '/page.js': "module.link('/words.js');", '/words.js': "'é';", [KIT]: '' },
  packages: { autoupdate: () => (globalThis.Package['me:kit'] = {}) },
};

const statesOf = ({ dynamic }) =>
  Object.fromEntries(dynamic.map(({ id, state, cached }) => [id, `${state}${cached ? ' cached' : ''}`]));
const verdictsOf = ({ cache }) => cache.map(({ module, verdict }) => `${module} ${verdict}`);
const databases = async () => (await indexedDB.databases()).filter(({ name }) => name === DATABASE);
const store = (rows) => withStore((table) => rows.map((row) => table.put(row)));

/** Answers the adapter's own requests as the stand-in's server. */
function serve(meteor) {
  return natives.fetch.callsFake(async (_, { body }) => {
    const ids = flatten(JSON.parse(body.replaceAll(':1', ':"1"'))).map(([id]) => id);
    return Response.json(toTree(Object.entries(meteor.sourcesOf(ids))));
  });
}

describe('the dynamic imports of a Meteor app', () => {
  cleanUpEach();
  beforeEach(() => settled(indexedDB.deleteDatabase(DATABASE)));

  it('are listed before they are fetched, and looking makes no database', async () => {
    const { runtime, execute, meteor } = loadPage(APP, 'late');
    expect(statesOf(await runtime())).to.eql({
      '/page.js': 'not-fetched',
      '/words.js': 'not-fetched',
      [KIT]: 'not-fetched',
    });
    expect((await runtime()).dynamic[0].hash).to.equal(meteor.hashOf('/page.js'));
    await execute({ type: 'evict', hashes: ['any'] });
    await execute({ type: 'verify' });
    expect(await databases()).to.eql([]);
    expect(Object.getOwnPropertyNames(Object.prototype).filter((name) => /hotscope/.test(name))).to.eql([]);
  });

  it('make no database either if it is deleted while Hotscope looks', async () => {
    const listing = sinon.stub(indexedDB, 'databases').resolves([{ name: DATABASE, version: 2 }]);
    expect((await loadPage(APP).runtime()).info.notices).to.eql([]);
    listing.restore();
    expect(await databases()).to.eql([]);
  });

  it('show a request with its bytes and who asked, and on the next visit hits and misses', async () => {
    const first = loadPage(APP);
    await globalThis.load('/page.js');
    const { requests, dynamic } = await first.runtime();
    const bytes = new Blob(Object.values(first.meteor.sourcesOf(['/page.js', '/words.js']))).size;
    expect(requests).to.have.length(1);
    expect(requests[0]).to.deep.include({
      source: 'network',
      modules: ['/page.js', '/words.js'],
      bytes,
      askedBy: ['/main.js'],
    });
    expect(dynamic.find(({ id }) => id === '/words.js')).to.deep.include({
      cached: true,
      askedBy: ['/main.js'],
    });

    const { runtime } = loadPage(APP);
    await Promise.all([globalThis.load('/page.js'), globalThis.load(KIT)]);
    expect(statesOf(await runtime())).to.eql({
      '/page.js': 'cache cached',
      '/words.js': 'cache cached',
      [KIT]: 'network cached',
    });
    expect((await runtime()).requests.map(({ source, modules }) => [source, modules.length])).to.eql([
      ['cache', 2],
      ['network', 1],
    ]);
  });

  it('show an open panel the entry that another tab has stored, once it is hit', async () => {
    const { agent, meteor, runtime } = loadPage(APP);
    agent.setWatcher(() => {});
    await runtime();
    await store([{ version: meteor.hashOf(KIT), source: meteor.sourcesOf([KIT])[KIT] }]);
    await globalThis.load(KIT);
    const row = await until(() =>
      [...agent.state.runtimes.get('meteor').dynamic.values()].find(({ cached }) => cached),
    );
    expect(row).to.deep.include({ id: KIT, state: 'cache' });
  });

  it('do not guess where a module came from before the agent did', async () => {
    const { runtime } = loadPage({ ...APP, production: false }, 'late');
    await globalThis.load('/words.js');
    expect(statesOf(await runtime())).to.include({ '/words.js': 'loaded', '/page.js': 'not-fetched' });
  });

  it('say in development that Meteor caches only in production', async () => {
    const { info } = await loadPage({ ...APP, production: false }).runtime();
    expect(info.unavailable).to.have.keys('cache', 'verify');
    expect(info.notices[0].text).to.match(/only in production/);
  });

  it('show why a fetch failed, and leave the error to the app', async () => {
    const { meteor, runtime, execute } = loadPage({ ...APP, production: false });
    const refusal = new Response('', { status: 503 });
    const send = sinon.stub(meteor, 'send').callsFake(() => Promise.reject(refusal));
    expect(await globalThis.load('/words.js').catch((error) => error)).to.equal(refusal);
    expect((await runtime()).requests[0].error).to.equal('The server answered 503.');
    expect(await execute({ type: 'prefetch', modules: ['/words.js'] }).catch(String)).to.match(
      /answered 503/,
    );
    expect(statesOf(await runtime())['/words.js']).to.equal('failed');
    send.restore();
    await globalThis.load('/words.js');
    expect(statesOf(await runtime())['/words.js']).to.equal('network');
  });

  it('are prefetched into the cache without being run', async () => {
    const { runtime, execute, module, meteor } = loadPage(APP);
    await execute({ type: 'prefetch', modules: [KIT] });
    expect((await runtime()).dynamic.find(({ id }) => id === KIT)).to.deep.include({
      cached: true,
      askedBy: ['Hotscope'],
    });
    expect(await module(KIT)).to.equal(undefined);
    expect(await execute({ type: 'read-source', module: KIT })).to.equal(meteor.sourcesOf([KIT])[KIT]);
  });

  it('find the stale and the poisoned entries, under a path prefix, and evict them', async () => {
    const { meteor, runtime, execute } = loadPage({ ...APP, config: { ROOT_URL_PATH_PREFIX: '/myapp' } });
    await store([
      { version: 'an old hash', source: '12345' },
      { version: meteor.hashOf(KIT), source: meteor.sourcesOf([KIT])[KIT] },
      { version: meteor.hashOf('/page.js'), source: 'code of another deploy' },
    ]);
    const requests = serve(meteor);
    await execute({ type: 'verify' });
    expect(requests.args.map(([url]) => url)).to.eql([
      'http://localhost/myapp/__meteor__/dynamic-import/fetch',
    ]);
    expect(verdictsOf(await runtime())).to.have.members([
      'null unchecked',
      `${KIT} intact`,
      '/page.js poisoned',
    ]);
    expect((await runtime()).cache.find(({ module }) => module === null).size).to.equal(5);

    await execute({ type: 'evict', hashes: ['an old hash', meteor.hashOf('/page.js')] });
    expect(verdictsOf(await runtime())).to.eql([`${KIT} intact`]);
  });

  it("are verified within the server's limits of 1,000 keys, 10,000 nodes and 1 MiB", async () => {
    const ids = [
      ...Array.from({ length: 1200 }, (_, index) => `/wide/${index}.js`),
      ...Array.from({ length: 400 }, (_, index) => `/${index}${'/deep'.repeat(40)}.js`),
      ...Array.from({ length: 400 }, (_, index) => `/${'é'.repeat(2000)}${index}.js`),
    ];
    const { meteor, runtime, execute } = loadPage({
      ...APP,
      dynamic: Object.fromEntries(ids.map((id) => [id, ''])),
    });
    await store(
      Object.entries(meteor.sourcesOf(ids)).map(([id, source]) => ({ version: meteor.hashOf(id), source })),
    );
    const requests = serve(meteor);
    await execute({ type: 'verify' });
    expect((await runtime()).cache.filter(({ verdict }) => verdict === 'intact')).to.have.length(ids.length);
    for (const [, { body }] of requests.args) {
      let nodes = 0;
      JSON.parse(body, (_, value) => (nodes++, expect(Object.keys(value).length).to.be.at.most(1000), value));
      expect(nodes).to.be.at.most(10_000);
      expect(new Blob([body]).size).to.be.at.most(2 ** 20);
    }
  });

  it("never keep the app's database from being upgraded, and name a layout that is unknown", async () => {
    const { runtime } = loadPage(APP);
    await store([{ version: 'a', source: '' }]);
    expect((await runtime()).cache).to.have.length(1);
    const upgrade = indexedDB.open(DATABASE, 3);
    const blocked = (upgrade.onblocked = sinon.fake());
    upgrade.onupgradeneeded = () => upgrade.result.deleteObjectStore('sourcesByVersion');
    (await settled(upgrade)).close();
    expect(blocked.called).to.equal(false);
    expect((await runtime()).info.unavailable.cache).to.include('sourcesByVersion');
    expect(await databases()).to.eql([{ name: DATABASE, version: 3 }]);
  });

  it('are still listed when IndexedDB fails or never answers', async () => {
    const listing = sinon.stub(indexedDB, 'databases').rejects(new DOMException('denied', 'SecurityError'));
    const { runtime } = loadPage(APP);
    expect((await runtime()).info.notices[0].text).to.match(/cannot be read.*denied/);
    listing.returns(new Promise(() => {}));
    const { info, dynamic } = await runtime();
    expect([dynamic.length, info.notices[0].text]).to.eql([
      3,
      'IndexedDB does not answer, so what is shown of the cache may be out of date.',
    ]);
  });
});
