import { expect } from 'chai';
import { ACCEPT, cleanUpEach, loadPage } from './inspected-meteor.js';

describe('the modules of a Meteor app', () => {
  cleanUpEach();

  const FILES = {
    '/main.js': `module.link('./a.js'); require('@scope/lib'); require('/node_modules/meteor/me:kit/kit.js');
      require.resolve('./unused.js');`,
    '/a.js': 'module.export({ answer: () => 42 });',
    '/unused.js': '',
    '/node_modules/@scope/lib/index.js': 'module.exports = () => {};',
    '/node_modules/meteor/me:kit/kit.js': '',
  };

  for (const arrival of ['early', 'late']) {
    it(`are listed with their origins and imports by an agent that comes ${arrival} to production`, async () => {
      const { runtime, module } = loadPage({ files: FILES, production: true }, arrival);
      const { info, modules } = await runtime();
      expect(info).to.include({ kind: 'meteor', label: 'Meteor 3.0.4', mode: 'production' });
      expect(info.unavailable.updates).to.match(/production build/);
      expect(modules.filter(({ origin }) => origin === 'app').map(({ id }) => id)).to.have.members([
        '/main.js',
        '/a.js',
      ]);
      expect(await module('/main.js')).to.deep.include({
        entry: true,
        imports: ['/a.js', '/node_modules/@scope/lib/index.js', '/node_modules/meteor/me:kit/kit.js'],
      });
      expect(await module('/a.js')).to.deep.include({ entry: false, runs: 1, exports: ['answer'] });
      expect(await module('/node_modules/@scope/lib/index.js')).to.include({
        origin: 'npm',
        packageName: '@scope/lib',
      });
      expect(await module('/node_modules/meteor/me:kit/kit.js')).to.include({
        origin: 'package',
        packageName: 'me:kit',
      });
    });
  }

  it('link to the sources that Meteor maps, and to no others', async () => {
    const { module } = loadPage({ files: FILES });
    expect((await module('/a.js')).url).to.equal('meteor://💻app/a.js');
    expect((await module('/node_modules/meteor/me:kit/kit.js')).url).to.equal(
      'meteor://💻app/packages/me:kit/kit.js',
    );
    expect((await module('/node_modules/@scope/lib/index.js')).url).to.equal(null);
  });

  it('show a Blaze template as the file that is saved', async () => {
    const { meteor, module, lastUpdate } = loadPage({
      files: {
        '/main.js': "module.link('./list.html'); module.link('./template.mine.js');",
        '/list.html': "module.link('./template.list.js');",
        '/template.list.js': ACCEPT,
        '/template.mine.js': ACCEPT,
      },
    });
    meteor.touch('/template.list.js');
    expect(await lastUpdate()).to.deep.include({ outcome: 'hot', changed: ['/list.html'] });
    expect((await module('/main.js')).imports).to.eql(['/list.html', '/template.mine.js']);
    expect(await module('/list.html')).to.deep.include({
      runs: 2,
      imports: [],
      policy: 'accept',
      policySetBy: 'Blaze',
    });
    expect((await module('/template.mine.js')).policySetBy).to.equal(null);
  });

  it('credit a hook with the policy and the handlers that it gave them', async () => {
    const hook = `module.hot.onRequire({ after(module) {
      if (module.id.startsWith('/view')) { module.hot.accept(); module.hot.dispose(() => {}); }
    } });`;
    const { module } = loadPage({
      entries: ['/node_modules/meteor/react-fast-refresh/client.js', '/view.js', '/view-own.js'],
      files: {
        '/node_modules/meteor/react-fast-refresh/client.js': hook,
        '/view.js': '',
        '/view-own.js': `${ACCEPT} module.hot.dispose(function own() {});`,
      },
    });
    expect(await module('/view.js')).to.include({ policy: 'accept', policySetBy: 'React Fast Refresh' });
    const { policySetBy, disposeHandlers } = await module('/view-own.js');
    expect(policySetBy).to.equal(null);
    expect(disposeHandlers.map(({ name }) => name)).to.eql(['own', '']);
    expect(disposeHandlers[0].location).to.include({ file: '/view-own.js', line: 1 });
    expect(disposeHandlers[1].registeredBy).to.equal('React Fast Refresh');
  });

  it('get the same errors and the same `module` as without the agent', () => {
    const files = {
      '/main.js': `${ACCEPT}
        for (const id of ['./absent.js', './throws.js']) try { require(id); } catch (error) { journal.push(error.message); }
        journal.push(Object.keys(module), Object.keys(module.hot), module.parent.id, Object.keys(module.childrenById));`,
      '/throws.js': "throw new Error('at once');",
    };
    const [without, inspected] = ['never', 'early'].map(
      (arrival) => (loadPage({ files }, arrival), globalThis.journal),
    );
    expect(without).to.have.length(6);
    expect(inspected).to.eql(without);
  });
});
