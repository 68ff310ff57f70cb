import { expect } from 'chai';
import sinon from 'sinon';
import { meteorDetector } from '../../../runtime/adapters/meteor/detector.ts';
import { cleanUpEach, loadPage } from './inspected-meteor.js';

const FILES = { '/main.js': "require('./a.js'); journal.push('main');", '/a.js': 'module.hot?.accept();' };
const prototypeOf = (meteor) => meteor.meteorInstall.Module.prototype;
const without = (method) => ({ 'hot-module-replacement': (_, meteor) => delete prototypeOf(meteor)[method] });

describe('a Meteor whose internals are missing or reshaped', () => {
  cleanUpEach();

  for (const [packages, feature, reason, stillWorks] of [
    [{ modules: (exports) => delete exports.meteorInstall }, 'modules', 'meteorInstall.Module.require'],
    [{ modules: false }, 'modules', 'meteorInstall.Module.require'],
    [{ registry: false }, 'updates', 'Package._define', 'modules'],
    [{ 'hot-module-replacement': false }, 'updates', 'meteor add hot-module-replacement', 'dynamic'],
    [without('_reset'), 'updates', 'module._reset', 'modules'],
    [without('_replaceModule'), 'rerun', 'module._replaceModule', 'updates'],
    [{ 'dynamic-import': false }, 'dynamic', 'package dynamic-import', 'updates'],
    [
      { 'dynamic-import': (_, meteor) => delete meteor.meteorInstall.fetch },
      'dynamic',
      'meteorInstall.fetch',
      'updates',
    ],
    [
      {
        'dynamic-import': (_, meteor) =>
          (meteor.require('meteor/dynamic-import/dynamic-versions.js').get = () => null),
      },
      'dynamic',
      'tree of hashes',
      'updates',
    ],
  ]) {
    it(`runs the app, and names ${reason} as what ${feature} lacks (${Object.keys(packages)})`, async () => {
      const { unavailable } = (await loadPage({ files: FILES, packages }).runtime()).info;
      expect(globalThis.journal).to.eql(['main']);
      expect(unavailable[feature]).to.include(reason);
      if (stillWorks) expect(unavailable).not.to.have.property(stillWorks);
    });
  }

  it('leaves updates to Meteor when it cannot follow them', () => {
    const { meteor } = loadPage({ files: FILES, packages: { registry: false } });
    meteor.save({ '/a.js': "journal.push('new');" });
    expect(globalThis.journal).to.eql(['main', 'new']);
  });

  it('says that reloads are not recorded without Reload._migrate', async () => {
    const { runtime } = loadPage({
      files: FILES,
      packages: { reload: ({ Reload }) => delete Reload._migrate },
    });
    expect((await runtime()).info.notices.map(({ text }) => text).join()).to.include('Reload._migrate');
  });

  it('asks for a reload when the agent comes late to development', async () => {
    const { runtime, module } = loadPage({ files: FILES }, 'late');
    expect((await runtime()).info.unavailable.updates).to.match(/Reload the page/);
    expect((await module('/main.js')).imports).to.eql(['/a.js']);
    expect((await module('/a.js')).policy).to.equal('accept');
  });

  it('is not found in a page that has a `Package` of its own, whose globals stay as they were', () => {
    const attach = sinon.fake();
    const keys = Object.keys(globalThis);
    meteorDetector.watch(attach);
    expect(Object.keys(globalThis)).to.eql(keys);
    expect('Package' in globalThis).to.equal(false);
    globalThis.Package = { meteor: {} };
    meteorDetector.probe(attach);
    delete globalThis.Package;
    delete globalThis.__meteor_runtime_config__;
    expect(attach.called).to.equal(false);
  });
});
