import { expect } from 'chai';
import sinon from 'sinon';
import { bareRecord } from '../../runtime/agent/updates/predicted-record.ts';
import { putEvent } from '../../runtime/model/state.ts';
import { GraphRuntime, useQuietConsole } from '../support/graph-runtime.js';
import { usePanel } from '../support/mounted-panel.js';
import { eventsOf, INFO } from '../support/states.js';
import { until } from '../support/until.js';

const APP = {
  entries: ['/main.js'],
  imports: {
    '/main.js': ['/ui/view.js', '/lib/util.js'],
    '/ui/view.js': ['/lib/util.js'],
    '/lib/util.js': ['/lib/dates.js'],
    '/lib/dates.js': [],
  },
  hot: { '/ui/view.js': 'accept' },
  facts: {
    '/main.js': { url: 'app:///main.js', size: 1000 },
    '/ui/view.js': { size: 6000 },
    '/lib/util.js': { size: 2000 },
  },
};

/** Answers each command of this type that the panel sends. */
function answer(panel, type, resultOf) {
  panel.transport.send
    .withArgs(0, sinon.match({ command: { type } }))
    .callsFake((_, { id, command }) =>
      panel.listener.received(0, JSON.stringify({ type: 'result', id, result: resultOf(command) })),
    );
}

describe('what to fix first', () => {
  const mount = usePanel();

  it("leads from the summary to a cut's sentence, its picture and the import's line", async () => {
    const panel = mount();
    answer(panel, 'find-import', () => null);
    answer(panel, 'open-in-editor', () => ({ isConfirmed: false }));
    panel.transport.readSource
      .withArgs('app:///main.js')
      .resolves("import './ui/view';\nimport { u } from './lib/util';");
    await panel.show(eventsOf(APP));
    await panel.click('main.js imports util.js');
    await panel.sees(
      'If /main.js did not import /lib/util.js, 2 more files would be hot to save.',
      '.details',
    );
    await panel.sees('Would be hot (2)', '.details');
    expect(panel.find('.picture .marked').textContent.trim()).to.equal('this import');

    await panel.click('main.js:2');
    sinon.assert.calledOnceWithExactly(panel.transport.openSource, 'app:///main.js', 2, 1);
    await panel.click('Open /main.js in your editor');
    sinon.assert.calledWithMatch(panel.transport.send, 0, {
      command: { type: 'open-in-editor', module: '/main.js', line: 2 },
    });
    await panel.sees('Asked the dev server to open main.js:2.');
    await panel.sees('whether it took the request is not known');
  });
});

describe('the map', () => {
  const mount = usePanel();
  const tileOf = (panel, id) => panel.find(`.tile[aria-label^="${id}:"]`);

  it('sizes files by their bytes, and tells outcomes apart without colour', async () => {
    const panel = mount();
    await panel.show(eventsOf({ ...APP, facts: { ...APP.facts, '/lib/dates.js': { failed: true } } }));
    await panel.click('Map');
    const [view, util, dates] = ['/ui/view.js', '/lib/util.js', '/lib/dates.js'].map((id) =>
      tileOf(panel, id),
    );
    const areaOf = ({ offsetWidth, offsetHeight }) => offsetWidth * offsetHeight;
    expect(areaOf(view) / areaOf(util)).to.be.closeTo(3, 0.4);
    expect([view, util, dates].map(({ ariaLabel }) => ariaLabel)).to.deep.equal([
      '/ui/view.js: hot, 6.0 kB',
      '/lib/util.js: reload, 2.0 kB',
      '/lib/dates.js: problem',
    ]);
    const patternOf = (tile) => getComputedStyle(tile).backgroundImage.replace(/(color|rgba?)\(.*?\)/g, '');
    expect(new Set([view, util, dates].map(patternOf)).size).to.equal(3);
    util.click();
    await until(() => panel.text('.details h2') === '/lib/util.js');
  });

  it('reaches every file by keyboard, and goes into a folder and out', async () => {
    const panel = mount();
    await panel.show(eventsOf(APP));
    await panel.click('Map');
    const reached = new Set(['/main.js']);
    for (const from of reached) {
      for (const key of ['Left', 'Right', 'Up', 'Down']) {
        tileOf(panel, from).click();
        await panel.press(`Arrow${key}`, '.tiles');
        reached.add(panel.text('.details h2'));
      }
    }
    expect([...reached]).to.have.members(Object.keys(APP.imports));
    tileOf(panel, '/lib/util.js').click();
    await panel.press('+', '.tiles');
    expect(tileOf(panel, '/ui/view.js')).to.equal(null);
    await panel.press('-', '.tiles');
    expect(tileOf(panel, '/ui/view.js')).not.to.equal(null);
  });

  it('draws 10,000 files of one folder in a few hundred tiles, which open', async () => {
    const panel = mount();
    const ids = Array.from({ length: 10_000 }, (_, index) => `/src/m${index}.js`);
    await panel.show(eventsOf({ imports: Object.fromEntries(ids.map((id) => [id, []])) }));
    await panel.click('Map');
    expect(panel.element.querySelectorAll('.tile').length).to.be.within(100, 600);
    panel.find('.tile').click();
    await until(() => panel.find('.tile').ariaLabel.startsWith('/src/m'));
  });
});

describe('the waterfall', () => {
  const mount = usePanel();
  const request = (id, time, module, asker) => ({
    id,
    time,
    duration: 100,
    source: 'network',
    modules: [module],
    bytes: 1,
    askedBy: [asker],
    error: null,
  });

  it('names a chain of imports that waited for each other, and no others', async () => {
    const panel = mount();
    const imports = {
      main: ['/page.js', '/aside.js'],
      '/page.js': ['/part.js', '/later.js'],
      '/part.js': ['/chart.js'],
      '/chart.js': ['/locale.js'],
      '/aside.js': [],
      '/later.js': [],
      '/locale.js': [],
    };
    await panel.show([
      ...eventsOf({ imports }),
      putEvent(INFO.id, 'requests', [
        request(1, 1000, '/page.js', 'main'),
        request(2, 1105, '/aside.js', 'main'),
        request(3, 1110, '/chart.js', '/part.js'),
        request(4, 1220, '/locale.js', '/chart.js'),
        request(5, 60_000, '/later.js', '/page.js'),
      ]),
    ]);
    await panel.click('Dynamic imports');
    await panel.sees('Slowest chain: page.js → chart.js → locale.js (320 ms)', '.summary');
    await panel.click('page.js →');
    await panel.sees('A chain of 3 imports', '.details');
    expect(panel.rows().map((cells) => cells.at(-2))).to.deep.equal(['1 of 3', '', '2 of 3', '3 of 3', '']);
    const [page, , chart, , later] = [...panel.element.querySelectorAll('.waterfall .bar')].map((bar) =>
      bar.getBoundingClientRect(),
    );
    expect(chart.left).to.be.above(page.right);
    // The minute in which nothing happened takes no room from the bars.
    expect(later.width).to.be.above(panel.find('.waterfall').offsetWidth / 5);

    await panel.click('Clear the requests');
    await panel.sees('No requests yet');
  });
});

describe('the history', () => {
  const mount = usePanel();
  useQuietConsole();
  const save = (id, file, outcome, duration) => ({
    ...bareRecord({ id, time: id, trigger: 'save', changed: [file] }, outcome, 'So.'),
    duration,
  });

  it('says how often and how slowly each file was updated', async () => {
    const panel = mount();
    const saves = [
      save(1, '/b.js', 'reload', null),
      ...[30, 900, 20].map((ms, index) => save(index + 2, '/a.js', 'hot', ms)),
    ];
    await panel.show([...eventsOf(APP), putEvent(INFO.id, 'updates', saves)]);
    await panel.click('Updates');
    await panel.click('By file');
    expect(panel.rows().map((cells) => cells.slice(0, -1))).to.deep.equal([
      ['/a.js', '3', '', '30 ms', '900 ms'],
      ['/b.js', '1', '1', '', ''],
    ]);
  });

  it('shows what a save changed, as text, and still does after a reload', async () => {
    const panel = mount();
    const change = { file: '/a.js', before: 'one\r\ntwo\r\nthree\r\n', after: 'one\n<b>2</b>\nthree\n' };
    answer(panel, 'read-changes', () => [change]);
    const events = [...eventsOf(APP), putEvent(INFO.id, 'updates', [save(1, '/a.js', 'hot', 1)])];
    await panel.show(events);
    answer(panel, 'read-changes', () => []);
    await panel.show([{ type: 'reset' }, ...events]);
    await panel.click('Updates');
    await panel.select('/a.js');
    await panel.sees('Changes in a.js (+1 −1) 1 one - two 2 + <b>2</b> 3 three', '.details');
  });

  it('is cleared, but for an update whose error is not mended', async () => {
    const [panel, app] = [
      mount(),
      await GraphRuntime.start({
        imports: { main: ['a', 'b'], a: [], b: [] },
        hot: { a: 'accept', b: 'accept' },
      }),
    ];
    await panel.connect(app.agent);
    await app.save(['a']);
    await app.save(['b'], { bodies: { b: ({ hot }) => (hot.accept(), JSON.parse('{')) } });
    await panel.click('Updates');
    await panel.click('Clear the history');
    await panel.sees('Kept 1 update');
    expect((await app.updates()).map(({ changed }) => changed)).to.deep.equal([['b']]);
  });
});
