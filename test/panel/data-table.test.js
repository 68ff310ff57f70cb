import { expect } from 'chai';
import sinon from 'sinon';
import { usePanel } from '../support/mounted-panel.js';
import { eventsOf } from '../support/states.js';

/** A tree of fan-out 10. */
function treeOf(size) {
  const name = (index) => (index === 0 ? 'main' : `/m${String(index).padStart(5, '0')}.js`);
  const childrenOf = (index) =>
    Array.from({ length: 10 }, (_, child) => index * 10 + child + 1).filter((child) => child < size);
  return eventsOf({
    imports: Object.fromEntries(
      Array.from({ length: size }, (_, index) => [name(index), childrenOf(index).map(name)]),
    ),
  });
}

describe('a table', () => {
  const mount = usePanel();
  const names = (panel) => panel.rows().map(([name]) => name);
  const press = (panel, key) => (
    panel.find('.grid').dispatchEvent(new KeyboardEvent('keydown', { key })),
    panel.drawn()
  );

  async function small() {
    const panel = mount();
    const imports = {
      main: [],
      '/a.js': [],
      '/B é.js': [],
      '/node_modules/lit/x.js': [],
      '/node_modules/lit/y.js': [],
    };
    await panel.show(eventsOf({ imports, facts: { '/a.js': { runs: 9, url: 'http://localhost/a.js' } } }));
    return panel;
  }

  it('has the same number of DOM nodes at 10,000 modules as at 1,000', async () => {
    const [few, many] = [mount(), mount()];
    await few.show(treeOf(1000));
    await many.show(treeOf(10_000));
    expect(many.element.querySelectorAll('*').length).to.equal(few.element.querySelectorAll('*').length);

    many.find('.grid').scrollTop = 5000 * 21;
    await many.sees('/m05001.js');
    await press(many, 'End');
    await many.sees('main', '.details h2');
    await many.sees('/m09999.js', '.grid');
  });

  it('folds packages away, but not from a filter', async () => {
    const panel = await small();
    expect(names(panel)).to.deep.equal(['/B é.js', '/a.js', 'mainentry', 'npm: lit(2)']);
    await panel.filter('LIT -x.js');
    expect(names(panel)).to.deep.equal(['npm: lit(1)', '/node_modules/lit/y.js']);
    await panel.filter('e\u0301');
    expect(names(panel)).to.deep.equal(['/B é.js']);
    await panel.filter('nothing');
    await panel.sees('Nothing matches the filter');
  });

  it('sorts by a column, both ways', async () => {
    const panel = await small();
    await panel.click('Runs');
    expect(names(panel)[2]).to.equal('/a.js');
    await panel.click('Runs');
    expect(names(panel)[0]).to.equal('/a.js');
  });

  it('selects, opens and unfolds by keyboard', async () => {
    const panel = await small();
    for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await press(panel, key);
    sinon.assert.calledOnceWithExactly(panel.transport.openSource, 'http://localhost/a.js', 1, 1);
    for (const key of ['End', 'ArrowRight', 'ArrowDown']) await press(panel, key);
    expect(panel.text('.details h2')).to.equal('/node_modules/lit/x.js');
  });
});
