import { expect } from 'chai';
import { ACCEPT, appOf, cleanUpEach, loadPage } from './inspected-meteor.js';

const COUNTER = {
  files: {
    '/main.js': "module.link('./a.js'); module.link('./x.js');",
    '/a.js': `journal.push(0); ${ACCEPT}`,
    '/x.js': '',
  },
};
const count = (number) => ({ '/a.js': `journal.push(${number}); ${ACCEPT}` });
const outcomesOf = ({ updates }) => updates.map(({ outcome }) => outcome);

describe('the updates of a Meteor app', () => {
  cleanUpEach();

  it('name the diamond that reloads', async () => {
    const imports = { main: ['a'], a: ['b'], b: ['c', 'd'], c: ['e'], d: ['e'], e: [] };
    const { meteor, lastUpdate } = loadPage(appOf({ entries: ['main'], imports, hot: { a: 'accept' } }));
    meteor.touch('/e.js');
    const { outcome, reason, blockedBy, suggestions } = await lastUpdate();
    expect([outcome, blockedBy]).to.eql(['reload', [['/e.js', '/d.js']]]);
    expect(reason).to.match(/diamond/);
    expect(suggestions.map(({ module }) => module)).to.eql(['/e.js', '/d.js']);
  });

  it('give the chain of a reload, also to the next page', async () => {
    const { meteor } = loadPage(COUNTER);
    meteor.touch('/x.js');
    expect(meteor.reloads).to.have.length(1);
    expect(await loadPage(COUNTER).lastUpdate()).to.deep.include({
      outcome: 'reload',
      blockedBy: [['/x.js', '/main.js']],
    });
  });

  it('fail when a re-run throws, and recover with the next good save', async () => {
    const { meteor, lastUpdate, runtime } = loadPage({
      files: { '/main.js': `module.link('./books.js'); ${ACCEPT}`, '/books.js': '' },
    });
    meteor.save({ '/books.js': "\nthrow new Error('There is already such a collection');" });
    const { outcome, errors } = await lastUpdate();
    expect([outcome, errors.length, errors[0].module]).to.eql(['failed', 1, '/books.js']);
    expect(errors[0].location).to.include({ file: '/books.js', line: 2 });
    expect((await runtime()).info.notices.map(({ text }) => text).join()).to.include('disposed of /main.js');

    meteor.save({ '/books.js': '' });
    expect(await lastUpdate()).to.deep.include({
      outcome: 'reload',
      blockers: [{ chain: ['/books.js'], cause: 'unimported' }],
    });
  });

  it('blame the module that threw and not its importer, and not at all when the error is caught', async () => {
    const { meteor, lastUpdate } = loadPage({
      files: { '/main.js': ACCEPT, '/one.js': 'null.x;', '/two.js': 'null.x;' },
    });
    meteor.save({ '/main.js': `${ACCEPT} try { require('./one.js'); } catch {}` });
    expect((await lastUpdate()).outcome).to.equal('hot');
    meteor.save({ '/main.js': `${ACCEPT} require('./two.js');` });
    expect((await lastUpdate()).errors.map(({ module }) => module)).to.eql(['/two.js']);
  });

  it('fail when a dispose handler throws, and go on failing as they do in Meteor', async () => {
    const { meteor, runtime, module } = loadPage({
      files: { '/main.js': `${ACCEPT} module.hot.dispose(() => { throw new Error('stuck'); });` },
    });
    for (const times of [1, 2]) {
      meteor.touch('/main.js');
      expect(outcomesOf(await runtime())).to.eql(Array(times).fill('failed'));
      expect(meteor.uncaught.splice(0)).to.eql(['stuck']);
    }
    expect((await runtime()).updates[0].errors[0]).to.include({ action: 'dispose', module: '/main.js' });
    expect((await module('/main.js')).warnings).to.have.length(1);
  });

  for (const [changeSets, reason] of [
    [[{ id: 'app', name: null, reloadable: false }], /could not send this save as an update/],
    [[{ name: 'me:kit', reloadable: false }], /could not send a change to the package me:kit/],
    [[], /no record of what changed/],
  ]) {
    it(`say of a reload that the server ${reason.source}`, async () => {
      const { meteor, runtime } = loadPage(COUNTER);
      meteor.push({ type: 'changes', changeSets });
      const { updates } = await runtime();
      expect([updates.length, updates[0].outcome, meteor.reloads.length]).to.eql([1, 'reload', 1]);
      expect(updates[0].reason).to.match(reason);
    });
  }

  it('are ignored when the server sends no file, since the page then lacks the save', async () => {
    const { meteor, lastUpdate } = loadPage(COUNTER);
    meteor.save({});
    expect(await lastUpdate()).to.include({ outcome: 'ignored' });
    expect(meteor.reloads).to.eql([]);
  });

  const newBundle = (meteor) => (meteor.serverVersion = { versionNonRefreshable: 'second' });
  for (const [cause, prepare, reason, production] of [
    ['a new bundle', newBundle, /outside the app's own modules/],
    ['a deploy', newBundle, /new version of the client/, true],
    [
      'a restart',
      (meteor) => meteor.push({ type: 'register-failed', reason: 'wrong-secret' }),
      /was restarted/,
    ],
    ['the app', () => {}, /Code in the page called/],
  ]) {
    it(`record once a reload that ${cause} causes`, async () => {
      const { meteor, runtime } = loadPage({ files: { '/main.js': '' }, production });
      prepare(meteor);
      globalThis.Package.reload.Reload._reload();
      expect(meteor.reloads).to.have.length(1);
      globalThis.Package.reload.Reload._reload();
      const { updates } = await runtime();
      expect(updates).to.have.length(1);
      expect(updates[0].reason).to.match(reason);
    });
  }

  it('are predicted to reload for JSON, npm and packages, until the server sends one for that package', async () => {
    const ids = ['/data.json', '/node_modules/lib/index.js', '/node_modules/meteor/kit/kit.js'];
    const { meteor, api, lastUpdate } = loadPage({
      entries: ids,
      files: Object.fromEntries(ids.map((id) => [id, ACCEPT])),
    });
    for (const id of ids) expect((await api.predict(id)).reason).to.include(`The server cannot send ${id}`);
    const changedFiles = [{ path: ids[2], content: { code: `function (_, __, module) { ${ACCEPT} }` } }];
    meteor.push({
      type: 'changes',
      changeSets: [{ id: 'kit', name: 'kit', reloadable: true, changedFiles }],
    });
    expect(await lastUpdate()).to.include({ outcome: 'hot', reason: (await api.predict(ids[2])).reason });
  });

  it('obey overrides through re-runs and reloads, and keep what the module asked for', async () => {
    const first = loadPage(COUNTER);
    await first.api.force('/x.js', 'accept');
    await first.api.force('/a.js', 'decline');
    const { meteor, api, runtime, module } = loadPage(COUNTER);
    expect(await module('/a.js')).to.include({ policy: 'decline', ownPolicy: 'accept' });
    for (const id of ['/x.js', '/x.js', '/a.js']) {
      meteor.touch(id);
      await runtime();
    }
    await api.force('/a.js', null);
    meteor.touch('/a.js');
    expect(outcomesOf(await runtime())).to.eql(['hot', 'hot', 'reload', 'hot']);
  });

  it('wait while they are held, reloads too, and then apply once each and in order', async () => {
    const { meteor, api, runtime } = loadPage(COUNTER);
    await api.hold(true);
    meteor.save(count(1));
    meteor.save(count(2));
    meteor.finishBuild();
    globalThis.Package.reload.Reload._reload();
    expect((await runtime()).updates.map(({ expected }) => expected)).to.eql(['hot', 'hot', 'reload']);
    expect([globalThis.journal, meteor.reloads]).to.eql([[0], []]);
    await api.hold(false);
    expect([globalThis.journal, meteor.reloads.length]).to.eql([[0, 1, 2], 1]);
    expect(outcomesOf(await runtime())).to.eql(['hot', 'hot', 'reload']);
  });

  it('take an override that was set while they were held', async () => {
    const { meteor, api, runtime } = loadPage(COUNTER);
    await api.hold('reloads');
    meteor.touch('/x.js');
    await api.force('/x.js', 'accept');
    await api.hold(false);
    expect([outcomesOf(await runtime()), meteor.reloads]).to.eql([['hot'], []]);
  });

  it('hold a reload that only the first of two saves in one message makes necessary', async () => {
    const { meteor, api, runtime } = loadPage(COUNTER);
    await api.hold('reloads');
    const changedFiles = [{ path: '/a.js', content: { code: 'function () {}' } }];
    meteor.push({
      type: 'changes',
      changeSets: [1, 2].map((id) => ({ id, reloadable: true, changedFiles })),
    });
    expect([outcomesOf(await runtime()), meteor.reloads]).to.eql([['hot', 'held'], []]);
    await api.hold(false);
    expect(meteor.reloads).to.have.length(1);
  });

  it('count an eager message and its repetition as one, whether it is hot or not', async () => {
    const { meteor, runtime } = loadPage(COUNTER);
    for (const [changes, early, late] of [
      [count(1), ['hot'], ['hot']],
      [{ '/x.js': '' }, ['hot'], ['hot', 'reload']],
    ]) {
      meteor.save(changes, { eager: true });
      expect(outcomesOf(await runtime())).to.eql(early);
      meteor.finishBuild();
      expect(outcomesOf(await runtime())).to.eql(late);
    }
    expect(globalThis.journal).to.eql([0, 1]);
  });

  it('reload when an eager message was held and is then declined', async () => {
    const { meteor, api, runtime } = loadPage(COUNTER);
    await api.hold(true);
    meteor.save(count(1), { eager: true });
    meteor.finishBuild();
    await api.force('/a.js', 'decline');
    await api.hold(false);
    expect([outcomesOf(await runtime()), meteor.reloads.length]).to.eql([['reload'], 1]);
  });

  it("send the user's reload through hot code push, past a hold", async () => {
    const { meteor, api, lastUpdate } = loadPage(COUNTER);
    await api.hold(true);
    await api.reload();
    expect(meteor.reloads).to.eql([{ immediateMigration: true }]);
    expect(await lastUpdate()).to.include({ trigger: 'user', outcome: 'reload' });
  });
});
