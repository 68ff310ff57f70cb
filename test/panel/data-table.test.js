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
    await many.sees('m05001.js');
    await many.press('End');
    await many.sees('main', '.details h2');
    await many.sees('m09999.js', '.grid');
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
    for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await panel.press(key);
    sinon.assert.calledOnceWithExactly(panel.transport.openSource, 'http://localhost/a.js', 1, 1);
    for (const key of ['End', 'ArrowRight', 'ArrowDown']) await panel.press(key);
    expect(panel.text('.details h2')).to.equal('/node_modules/lit/x.js');
  });

  it('shows a name before its folder, and cuts the folder first', async () => {
    const panel = mount({ width: 400, height: 300 });
    await panel.show(eventsOf({ imports: { '/src/components/forms/inputs/pickers/date/hooks.ts': [] } }));
    const [name, folder] = ['.name', '.folder'].map((selector) => panel.find(`.line ${selector}`));
    expect(name.getBoundingClientRect().right).to.be.below(folder.getBoundingClientRect().left);
    expect([name, folder].map((each) => each.scrollWidth > each.clientWidth)).to.deep.equal([false, true]);
  });

  it('gives a file one row, with its parts beneath, and counts neither them nor generated code', async () => {
    const panel = mount();
    const [script, style] = ['/App.vue?type=script', '/App.vue?type=style'];
    await panel.show(
      eventsOf({
        imports: {
          main: ['/App.vue', '/routes.gen.js'],
          '/App.vue': [script, style],
          [script]: [],
          [style]: [],
          '/routes.gen.js': [],
        },
        hot: { '/App.vue': 'accept' },
        facts: {
          [script]: { partOf: '/App.vue', size: 1000, failed: true },
          [style]: { partOf: '/App.vue', size: 500 },
          '/routes.gen.js': { origin: 'package', packageName: 'generated modules' },
        },
      }),
    );
    expect(names(panel)).to.deep.equal(['/App.vuethrew', 'mainentry', 'generated modules(1)']);
    expect(panel.rows()[0].at(-1)).to.equal('1.5 kB');
    expect(panel.text('.summary')).to.match(/^1 of 2 app modules hot \(50%\).* 1 generated$/);
    for (const key of ['ArrowDown', 'ArrowRight', 'ArrowDown', 'ArrowDown']) await panel.press(key);
    expect(panel.text('.details h2')).to.equal(style);
    await panel.press('ArrowLeft');
    expect(panel.text('.details h2')).to.equal('/App.vue');
  });

  it('shows folders as a tree, says how many in each reload, and remembers that choice', async () => {
    const imports = {
      main: ['/src/ui/a.js', '/src/ui/forms/b.js'],
      '/src/ui/a.js': [],
      '/src/ui/forms/b.js': [],
    };
    const events = eventsOf({ imports, hot: { '/src/ui/a.js': 'accept' } });
    const panel = mount();
    await panel.show(events);
    await panel.click('Tree');
    expect(names(panel)).to.deep.equal([
      'src/ui(2)1 would reload',
      'forms(1)1 would reload',
      'b.js',
      'a.js',
      'mainentry',
    ]);
    const later = mount();
    await later.show(events);
    for (const key of ['ArrowDown', 'ArrowLeft']) await later.press(key);
    expect(names(later)).to.deep.equal(['src/ui(2)1 would reload', 'mainentry']);
  });

  it('leaves out a column that is blank, and hides, shows and resizes columns for good', async () => {
    const panel = await small();
    const widthOf = (each, index) => each.find('.header').children[index].offsetWidth;
    const choose = async (label) => {
      await panel.press('F10', '.sort', { shiftKey: true });
      [...panel.find('.menu').children].find((item) => item.textContent.trim() === label).click();
      await panel.drawn();
    };
    expect(panel.columns()).to.deep.equal(['Module', 'On save', 'Runs']);
    await choose('Runs');
    await choose('Size');
    const before = [widthOf(panel, 0), widthOf(panel, 1)];
    await panel.press('ArrowLeft', '.sort');

    const later = await small();
    expect(later.columns()).to.deep.equal(['Module', 'On save', 'Size']);
    expect([widthOf(later, 0), widthOf(later, 1)]).to.deep.equal([before[0] - 16, before[1] + 16]);
    await choose('Reset columns');
    expect(panel.columns()).to.deep.equal(['Module', 'On save', 'Runs']);
  });

  it('starts afresh where what it remembered is damaged', async () => {
    localStorage.setItem('hotscope-panel:1:columns of Modules', '{"Module":{"width":"wide"}}');
    expect((await small()).columns()).to.deep.equal(['Module', 'On save', 'Runs']);
  });

  it("opens a row's menu by keyboard, and gives the focus back", async () => {
    const panel = await small();
    panel.find('.grid').focus();
    for (const key of ['ArrowDown', 'ArrowDown', 'ContextMenu']) await panel.press(key);
    await panel.press('ArrowUp', '.menu button');
    expect(document.activeElement.textContent.trim()).to.equal('Re-run');
    await panel.press('Escape', '.menu button');
    expect([panel.find('.menu'), document.activeElement]).to.deep.equal([null, panel.find('.grid')]);

    await panel.press('ContextMenu');
    panel.find('.menu button').click();
    sinon.assert.calledOnceWithExactly(panel.transport.openSource, 'http://localhost/a.js', 1, 1);
  });
});
