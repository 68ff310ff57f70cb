// A suite as you would write it for your own app. It needs hotscopePlugin() in web-test-runner's config.
import { expect } from 'chai';
import { assertHot, assertKeepsState, assertNoLeaks, assertReloads, loadApp } from 'hotscope/testing';
import sinon from 'sinon';

describe('Nightstand', () => {
  let app;
  beforeEach(async () => (app = await loadApp({ root: 'examples' })));

  it('updates a page without a reload', async () => {
    assertHot(await app.replace('/pages/shelf.ts', (source) => source.replace('On the shelf', 'Next up')));

    expect(app.document.querySelector('main h2').textContent).to.equal('Next up');
    await assertNoLeaks(app);
  });

  it('keeps the books when their module is replaced', async () => {
    (await app.import('/books.ts')).addBook('Kim');

    const books = async () => (await app.import('/books.ts')).books;
    await assertKeepsState(books, () => app.rerun('/books.ts'));
    expect(app.hotData('/books.ts').books).to.have.length(4);
  });

  it('reloads for a custom element, which can be defined only once', async () => {
    assertReloads(await app.predict('/components/star-rating.ts'));
  });

  it('swaps translations, with no HMR code in the locale', async () => {
    assertHot(await app.replace('/locales/en.ts', (source) => source.replace("'Add'", "'Shelve it'")));

    expect(app.document.querySelector('form button').textContent).to.equal('Shelve it');
  });

  it('reports an error once, however often the reporter was replaced', async () => {
    const warn = sinon.stub(app.window.console, 'warn');
    assertHot(await app.rerun('/report-errors.ts'));
    assertHot(await app.rerun('/report-errors.ts'));

    app.window.dispatchEvent(new app.window.ErrorEvent('error', { error: 'boom' }));

    sinon.assert.calledOnce(warn);
    await assertNoLeaks(app);
  });

  it('finds the listener that shortcuts.ts leaks on purpose', async () => {
    await app.rerun('/shortcuts.ts');

    const leaks = await app.leaks();
    expect(leaks.map(({ label, location }) => [label, location.line])).to.deep.equal([
      ['keydown on window', 10],
    ]);
  });
});
