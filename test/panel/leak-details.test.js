import { expect } from 'chai';
import { putEvent } from '../../runtime/model/state.ts';
import { usePanel } from '../support/mounted-panel.js';
import { eventsOf, INFO } from '../support/states.js';

const LEAK = { module: '/a.js', instance: 1, kind: 'listener', location: null, fix: '', reason: null };

describe("a leak's details", () => {
  const mount = usePanel();

  it('offer Stop now, or say why not', async () => {
    const panel = mount();
    await panel.show([
      ...eventsOf({ entries: ['/a.js'], imports: { '/a.js': [] } }),
      putEvent(INFO.id, 'leaks', [
        { ...LEAK, id: 1, label: 'plain' },
        { ...LEAK, id: 2, label: 'shared', madeBy: 'a-package', unstoppableBecause: '/b.js listens on it.' },
      ]),
    ]);
    await panel.click('Cleanup');
    await panel.select('shared');
    await panel.sees('It cannot be stopped from here. /b.js listens on it.');
    await panel.sees('a-package');
    const stopsSent = () =>
      panel.transport.send.args
        .filter(([, { command }]) => command?.type === 'stop-leak')
        .map(([, { command }]) => command.leak);
    await panel.click('Stop now');
    await panel.select('plain');
    await panel.click('Stop now');
    expect(stopsSent()).to.eql([1]);
  });
});
