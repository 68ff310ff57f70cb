import { expect } from 'chai';
import sinon from 'sinon';
import { Agent } from '../../runtime/agent/agent.ts';
import { offerPageTools } from '../../runtime/agent/api/page-tools.ts';
import { TabStore } from '../../runtime/agent/tab-store.ts';
import { GraphRuntime, memoryStorage, useQuietConsole } from '../support/graph-runtime.js';
import { INFO } from '../support/states.js';

describe('the tools for coding agents', () => {
  useQuietConsole();

  function discover(channel) {
    const respondWith = sinon.spy();
    channel.dispatchEvent(Object.assign(new Event('devtoolstooldiscovery'), { respondWith }));
    return respondWith.args.flat();
  }

  async function start() {
    const imports = { '/main.js': ['/view.js', '/util.js'], '/view.js': ['/util.js'], '/util.js': [] };
    const app = await GraphRuntime.start({ entries: ['/main.js'], imports, hot: { '/view.js': 'accept' } });
    const channel = new EventTarget();
    offerPageTools(app.agent, app.api, channel);
    for (const listener of app.agent.onFound) listener();
    const [{ tools }] = discover(channel);
    return {
      app,
      call: (name, input) => tools.find((tool) => tool.name === `hotscope_${name}`).execute(input),
    };
  }

  it('are offered once, and only from the first runtime on', () => {
    const [agent, channel] = [new Agent(new TabStore(memoryStorage, ''), []), new EventTarget()];
    offerPageTools(agent, {}, channel);
    expect(discover(channel)).to.deep.equal([]);
    for (const id of ['one', 'two']) agent.attach({ ...INFO, id });
    expect(discover(channel).map(({ name }) => name)).to.deep.equal(['Hotscope']);
  });

  it('answer in a few sentences, and run nothing', async () => {
    const { app, call } = await start();
    expect(await call('problems')).to.equal('No problems seen.');
    expect(await call('leaks')).to.match(/^No leaks seen/);
    expect(await call('cuts')).to.equal(
      '1 import:\n1. If /main.js did not import /util.js, 1 more file would be hot to save.',
    );
    expect(await call('predict', { modules: ['./util.js', 'view.js'] })).to.match(
      /^The save would reload the page\. The update travels \/util\.js → \/main\.js/,
    );
    expect(app.log).to.deep.equal([]);

    for (let saves = 0; saves < 7; saves++) await app.save(['/view.js']);
    const [heading, ...lines] = (await call('updates')).split('\n');
    expect([heading, lines.length]).to.deep.equal(['7 updates, of which the first 5:', 5]);
    expect(lines[0]).to.match(/^1\. \/view\.js, \d+ s ago: hot\. \/view\.js accepts the update/);
  });

  it('say what is wrong with their input', async () => {
    const { call } = await start();
    const refusalOf = (input) => call('predict', input).catch(({ message }) => message);
    expect(await refusalOf({ modules: '/util.js' })).to.match(/^Give "modules": a list/);
    expect(await refusalOf({ modules: ['/absent.js'] })).to.match(/^This page has no module '\/absent\.js'/);
  });
});
