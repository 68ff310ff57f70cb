import { expect } from 'chai';
import sinon from 'sinon';
import { busyRuntime, visitEveryView } from '../support/busy-runtime.js';
import { GraphRuntime, useQuietConsole } from '../support/graph-runtime.js';
import { usePanel } from '../support/mounted-panel.js';
import { eventsOf, INFO } from '../support/states.js';

const GRAPH = {
  imports: { main: ['view', 'plain'], view: ['util'], util: [], plain: [] },
  hot: { view: 'accept' },
};

describe('the panel', () => {
  const mount = usePanel();
  useQuietConsole();

  async function live(graph = GRAPH) {
    const [panel, app] = [mount(), await GraphRuntime.start(graph)];
    await panel.connect(app.agent);
    return { panel, app };
  }

  it('says what a save of each module would do, and sums it up', async () => {
    const { panel } = await live();
    expect(panel.rows().map((cells) => cells.slice(0, 3))).to.deep.equal([
      ['mainentry', '', 'reload'],
      ['plain', '', 'reload'],
      ['util', '', 'hotre-runs 2'],
      ['view', 'accept', 'hotre-runs 1'],
    ]);
    expect(panel.text('.summary')).to.equal('2 of 4 app modules hot (50%)');
  });

  it('tries a suggestion as an override, shows it in the toolbar, and clears it with one click', async () => {
    const { panel, app } = await live();
    await app.save(['plain']);
    await panel.click('Updates');
    await panel.select('plain');
    await panel.click('Try as override');
    expect((await app.api.predict('plain')).outcome).to.equal('hot');

    await panel.click('Clear overrides: accept plain');
    await panel.sees('No overrides');
    expect((await app.api.predict('plain')).outcome).to.equal('reload');
  });

  it("goes from a box of the picture to its module, and shows that module's hot.data", async () => {
    const { panel, app } = await live({
      ...GRAPH,
      bodies: { view: ({ hot }) => hot.dispose((data) => (data.draft = 'half-typed')) },
    });
    await app.save(['util']);
    await panel.click('Updates');
    await panel.select('util');
    panel.find('.box.accepts').dispatchEvent(new Event('click'));
    await panel.sees('draft: "half-typed"', '.details');
    expect(panel.text('.details h2')).to.equal('view');
  });

  it('runs a pending dispose handler now, and then no longer lists it', async () => {
    const stop = sinon.spy();
    const { panel } = await live({
      ...GRAPH,
      bodies: {
        util: ({ hot }) =>
          hot.dispose(function stopPolling() {
            stop();
          }),
      },
    });
    await panel.click('Cleanup');
    await panel.select('stopPolling');
    await panel.sees('stop();', '.details');
    await panel.click('Run now');
    await panel.sees('4 pending handlers');
    sinon.assert.calledOnce(stop);
  });

  it('exports no source, hot.data or query unless asked, and opens its export with no app', async () => {
    const { panel, app } = await live({
      ...GRAPH,
      bodies: { view: ({ hot }) => hot.dispose((data) => (data.password = 'SECRET')) },
    });
    await app.save(['util']);
    await panel.drawn();
    const [plain, full] = [await panel.store.exportRecording(false), await panel.store.exportRecording(true)];
    expect(plain).not.to.match(/SECRET|password|yield/);
    expect(full).to.contain('SECRET').and.contain('yield');

    const other = mount();
    await other.store.openRecording(new File([full], 'bug.json'));
    await other.select('view');
    await other.sees('password: "SECRET"');
    expect(other.rows()).to.have.length(4);
    expect(other.button('Force accept')).to.include({
      ariaDisabled: 'true',
      title: 'This is a recording, not a running app.',
    });
  });

  it('keeps what it shows when a file cannot be opened, and names the cause', async () => {
    const { panel } = await live();
    await panel.store.openRecording(new File(['[]'], 'notes.json'));
    await panel.sees('Could not open notes.json. It is JSON, but not a Hotscope recording.');
    expect(panel.rows()).to.have.length(4);
  });

  it('is never blank: it says what is missing', async () => {
    const panel = mount();
    const advice = {
      listening: 'No module runtime',
      'needs-reload': 'Reload to record',
      'not-enabled': 'off for https://a.test',
      unsupported: 'cannot be inspected',
    };
    for (const [kind, text] of Object.entries(advice)) {
      panel.listener.siteChanged({ kind, origin: 'https://a.test' });
      await panel.sees(text);
    }
    await panel.show([
      {
        type: 'runtime',
        info: {
          ...INFO,
          unavailable: {
            modules: 'No modules.',
            updates: 'No updates.',
            dynamic: 'No chunks.',
            'dispose-handlers': 'No handlers.',
          },
        },
      },
    ]);
    for (const [tab, reason] of Object.entries({
      Modules: 'No modules.',
      Updates: 'No updates.',
      Dynamic: 'No chunks.',
      Cleanup: 'No handlers.',
    })) {
      await panel.click(tab);
      await panel.sees(reason, '.empty-state');
    }
  });

  it('disables what a runtime cannot do, with its reason', async () => {
    const panel = mount();
    await panel.show([
      ...eventsOf(GRAPH),
      { type: 'runtime', info: { ...INFO, unavailable: { 'force-decline': 'Not here.' } } },
    ]);
    await panel.select('view');
    await panel.click('Force decline');
    expect(panel.button('Force decline').title).to.equal('Not here.');
    sinon.assert.neverCalledWithMatch(panel.transport.send, 0, { command: { type: 'force' } });
  });

  it('sends each command to the runtime and the frame that is chosen', async () => {
    const panel = mount();
    await panel.show(eventsOf(GRAPH));
    await panel.show([{ type: 'runtime', info: { ...INFO, id: 'vite' } }], 7);
    Object.assign(panel.find('[aria-label="Runtime and frame"]'), { selectedIndex: 1 }).dispatchEvent(
      new Event('change'),
    );
    await panel.drawn();
    await panel.click('Reload the page');
    sinon.assert.calledWithMatch(panel.transport.send, 7, { command: { type: 'reload', runtime: 'vite' } });
  });

  it('shows HTML from the page as text, in every view', async () => {
    const panel = mount();
    const text = '<img src=x onerror="window.ran=1">';
    await panel.show(busyRuntime(text));
    await visitEveryView(panel, text, (name) => {
      expect(panel.text('.details'), name).to.contain(text);
      expect(panel.element.querySelectorAll('img, [href]')).to.have.length(0);
    });
  });

  it('ignores a forged message, says so, and goes on', async () => {
    const panel = mount();
    await panel.show(eventsOf(GRAPH));
    panel.listener.received(
      0,
      '{"type":"events","events":[{"type":"put","runtime":"hotscope","table":"__proto__","rows":[]}]}',
    );
    await panel.sees('A message from the page was ignored');
    expect(panel.rows()).to.have.length(4);
  });

  it('fits when docked right at 400 px, and below at 250 px', async () => {
    for (const size of [
      { width: 400, height: 560 },
      { width: 780, height: 222 },
    ]) {
      const panel = mount(size);
      await panel.show(busyRuntime().filter(({ table }) => table !== 'updates'));
      await panel.select('/x.js');
      const { right, bottom } = panel.host.getBoundingClientRect();
      const cut = [
        ...panel.element.querySelectorAll('.top button, .top select, .toolbar, .details, .summary'),
      ].filter((each) => {
        const box = each.getBoundingClientRect();
        return box.right > right + 1 || box.bottom > bottom + 1;
      });
      expect(cut.map(({ className }) => className)).to.deep.equal([]);
      expect(panel.find('.grid').clientHeight).to.be.above(5 * 21);
      panel.host.remove();
    }
  });
});
