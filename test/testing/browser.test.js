import { expect } from 'chai';
import {
  assertHot,
  assertKeepsState,
  assertNoLeaks,
  assertNoProblems,
  assertReloads,
  loadApp,
} from 'hotscope/testing';

const BLANK = { root: 'test/fixtures/blank', entry: '/main.js' };
const failureOf = async (work) =>
  Promise.try(work).then(
    () => 'It passed.',
    ({ message }) => message,
  );

describe('hotscope/testing', () => {
  it('lets an ordinary test import a file that uses module.hot', async () => {
    expect({ ...(await import('../fixtures/blank/accepting.js')) }).to.eql({ isHot: false, shadowed: 'own' });
  });

  it("gives a test more than Mocha's usual two seconds, and keeps a limit that the config has set", async () => {
    const limitAfterImport = async (limit) => {
      const frame = document.body.appendChild(document.createElement('iframe'));
      const { href } = new URL('/@hotscope-testing/helpers.js', location.href);
      frame.contentWindow.mocha = { suite: new mocha.suite.constructor('').timeout(limit) };
      await frame.contentWindow.eval(`import("${href}")`);
      const after = frame.contentWindow.mocha.suite.timeout();
      frame.remove();
      return after;
    };
    expect([await limitAfterImport(2000), await limitAfterImport(500)]).to.eql([30_000, 500]);
  });

  it('follows an app through a reload, to its new code', async () => {
    const app = await loadApp(BLANK);
    app.window.history.replaceState(null, '', '/books?tab=1');
    assertReloads(await app.replace('/main.js', 'window.version = 2'));
    expect(app.window.version).to.equal(2);
  });

  it('starts each app afresh: source, globals, storage, overrides and history', async () => {
    const first = await loadApp(BLANK);
    await first.replace('/helper.js', 'window.dirty = localStorage.dirty = sessionStorage.dirty = "yes"');
    await first.replace('/index.html', (page) => `${page}<p id="edited">`);
    first.document.cookie = 'dirty=yes';
    await first.force('/helper.js', 'decline');
    expect(first.window.localStorage.dirty).to.equal('yes');
    await first.close();

    const second = await loadApp(BLANK);
    const { dirty, localStorage: local, sessionStorage: session } = second.window;
    const { overrides, updates } = await second.snapshot();
    expect([dirty, local.dirty, session.dirty, localStorage.dirty, overrides, updates]).to.deep.equal([
      undefined,
      undefined,
      undefined,
      undefined,
      [],
      [],
    ]);
    expect([second.document.cookie, second.document.querySelector('#edited')]).to.deep.equal(['', null]);
    expect(await second.import('/helper.js')).to.have.property('listen');
  });

  it('fails on a problem with its evidence and its fix, and passes once that is mended', async () => {
    const app = await loadApp(BLANK);
    const subject = (word) => `export const word = '${word}'; module.hot.accept();`;
    await app.replace('/subject.js', subject('one'));
    await app.replace('/main.js', `import { word } from './subject.js'; window.read = () => word;`);
    await assertNoProblems(app);
    await app.replace('/subject.js', subject('two'));
    expect(await failureOf(() => assertNoProblems(app))).to.match(
      /found 1 problem.\n +error stale-exports: \/main\.js keeps the old “word”[^]*did not[^]*Fix: Take the accept/,
    );
    await app.replace('/subject.js', subject('one'));
    await assertNoProblems(app);
    expect(await failureOf(() => assertNoProblems(app, { severity: 'fatal' }))).to.match(
      /one of error, warning, info/,
    );
  });

  it('calls the save of a module that has not run ignored, and lets assertHot pass it', async () => {
    const app = await loadApp(BLANK);
    await app.replace('/main.js', `window.load = () => import('./helper.js');`);
    const update = await app.replace('/helper.js', 'export {};');
    expect(update.outcome).to.equal('ignored');
    assertHot(update);
  });

  it('keeps two open apps apart', async () => {
    const [one, two] = await Promise.all([loadApp(BLANK), loadApp(BLANK)]);
    await one.replace('/helper.js', 'export const changed = true');
    expect(await two.import('/helper.js')).not.to.have.property('changed');
  });

  it('explains a reload as the panel does, with the fix', async () => {
    const app = await loadApp(BLANK);
    await app.replace('/subject.js', 'export const a = 1');
    expect(
      (await failureOf(async () => assertHot(await app.rerun('/subject.js')))).split('\n  '),
    ).to.deep.equal([
      'Expected a hot update, but it reloaded the page.',
      'The update travels /subject.js → /main.js and reaches the entry, because no module on the way accepts it.',
      'Accepting updates in /main.js would make this save hot.',
    ]);
  });

  it('explains an error, a leak and lost state', async () => {
    const app = await loadApp(BLANK);
    const thrown = await failureOf(async () =>
      assertHot(await app.replace('/helper.js', '\nthrow new Error("no")')),
    );
    expect(thrown)
      .to.contain('/helper.js threw when it was re-run: Error: no')
      .and.contain('Thrown at /helper.js:2.');

    await app.replace('/helper.js', 'export const seen = new Set(); setInterval(() => {}, 900)');
    (await app.import('/helper.js')).seen.add(1);
    const seen = async () => (await app.import('/helper.js')).seen;
    expect(await failureOf(() => assertKeepsState(seen, () => app.rerun('/helper.js')))).to.contain(
      'keep the state [1], but it is now []',
    );
    expect(await failureOf(() => assertNoLeaks(app)))
      .to.contain('left its interval behind (every 900 ms), made at /helper.js:1')
      .and.contain('clearInterval(timer)');
  });

  it('answers bad input with a sentence', async () => {
    const app = await loadApp(BLANK);
    expect(await failureOf(() => app.replace('/nope.js', ''))).to.contain("The app has no module '/nope.js'");
    expect(await failureOf(() => app.replace('/helper.js', (source) => source))).to.contain(
      'the same as the old',
    );
    expect(await failureOf(() => app.replace('/helper.js', '\nlet = = 1')))
      .to.contain('does not compile')
      .and.contain('/helper.js:2');
    expect(await failureOf(() => assertHot(app.rerun('/subject.js')))).to.contain('Is an await missing?');
    expect(await failureOf(() => loadApp({ ...BLANK, entry: '/nope.js' }))).to.contain(
      "Cannot find module '/nope.js'",
    );
    expect(await failureOf(() => loadApp({ root: 'test/fixtures' }))).to.contain('has no index.html');
    await app.close();
    expect(await failureOf(() => app.rerun('/subject.js'))).to.contain('has been closed');
  });
});
