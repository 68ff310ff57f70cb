import { expect } from 'chai';
import fc from 'fast-check';
import { until } from '../support/until.js';
import { Neighbours } from './neighbours.js';

// Real libraries stand between the app and the browser here.

const FAKE_CLOCK =
  'import sinon from "sinon"; window.clock = sinon.useFakeTimers({ toFake: ["setInterval", "clearInterval", "setTimeout", "clearTimeout"] });';
const ZONE = 'import "zone.js";';
// It sends nothing: its transport does nothing, and its address is never asked.
const REPORTER =
  'import Raven from "raven-js"; Raven.config("http://key@127.0.0.1/1", { transport() {} }).install();';
const JQUERY = 'export { default as $ } from "jquery";';
const STORE =
  'import { legacy_createStore } from "redux"; export const store = legacy_createStore(() => ({}));';

/** Each thing that a module can start, with how to end it. `f` is its callback. */
const EFFECTS = {
  listener: [
    'addEventListener("resize", f)',
    'removeEventListener("resize", f)',
    'listener: resize on window',
  ],
  click: [
    'fixed.addEventListener("click", f)',
    'fixed.removeEventListener("click", f)',
    'listener: click on <button#fixed>',
  ],
  jQuery: [
    'shared.$(window).on("resize", f)',
    'shared.$(window).off("resize", f)',
    'listener: resize on window',
  ],
  interval: ['kept = setInterval(f, 600000)', 'clearInterval(kept)', 'interval: every 600000 ms'],
  observer: [
    '(kept = new MutationObserver(f)).observe(fixed, { attributes: true })',
    'kept.disconnect()',
    'observer: MutationObserver on <button#fixed>',
  ],
  store: ['kept = shared.store.subscribe(f)', 'kept()', 'subscription: store.subscribe(…)'],
};
const FIRE_ALL = 'dispatchEvent(new Event("resize")); fixed.click(); dispatchToStore()';
const FIRED = ['listener', 'click', 'jQuery', 'store'];

const WRAPPERS = {
  'no wrapper': '',
  'zone.js': ZONE,
  'an error reporter': REPORTER,
  'fake timers': FAKE_CLOCK,
  'zone.js and an error reporter': ZONE + REPORTER,
};

const saves = fc.array(
  fc.record({
    module: fc.constantFrom('a', 'b', 'c'),
    effects: fc.array(fc.record({ kind: fc.constantFrom(...Object.keys(EFFECTS)), tidy: fc.boolean() }), {
      minLength: 2,
      maxLength: 6,
    }),
  }),
  { minLength: 12, maxLength: 12 },
);

function codeOf({ kind, tidy, name }) {
  const [start, end] = EFFECTS[kind];
  return `{ let kept; const f = () => heard.push("${name}"); ${start}; ${tidy ? `module.hot.dispose(() => ${end});` : ''} }`;
}

describe('a generated mix of leaky and tidy modules', () => {
  for (const [seed, [wrapper, setup]] of Object.entries(WRAPPERS).entries()) {
    it(`has each leak counted, and stopped alone, under ${wrapper}`, async () => {
      const page = await Neighbours.load(
        `${setup} ${JQUERY} ${STORE} window.dispatchToStore = () => store.dispatch({ type: "x" });`,
      );
      const live = new Map();
      const leaked = [];
      for (const [save, { module, effects }] of fc.sample(saves, { seed, numRuns: 1 })[0].entries()) {
        const planted = effects.map((effect, index) => ({
          ...effect,
          module,
          line: index + 2,
          name: `${save}.${index}`,
        }));
        await page.save(module, planted.map(codeOf).join('\n'));
        leaked.push(...(live.get(module) ?? []).filter(({ tidy }) => !tidy));
        live.set(module, planted);
      }
      expect(leaked).to.have.length.above(5);

      const leaks = await page.app.leaks();
      expect(
        leaks.map(({ module, location, kind, label }) => `${module}:${location.line} ${kind}: ${label}`),
      ).to.have.members(leaked.map(({ module, line, kind }) => `/${module}.js:${line} ${EFFECTS[kind][2]}`));

      const namesOf = (effects) =>
        effects
          .filter(({ kind }) => FIRED.includes(kind))
          .map(({ name }) => name)
          .sort();
      const wanted = [...live.values()].flat();
      expect(page.hear(FIRE_ALL)).to.eql(namesOf([...wanted, ...leaked]));
      // Both lists are in the order of replacement, and then of lines.
      for (const leak of leaks) {
        await page.stop(leak);
        leaked.shift();
        expect(page.hear(FIRE_ALL)).to.eql(namesOf([...wanted, ...leaked]));
      }
      expect(await page.leaks()).to.eql([]);
    });
  }
});

describe('under zone.js', () => {
  it('a timeout that sets another is no loop, and a promise is followed', async () => {
    const page = await Neighbours.load(ZONE);
    await page.runTwice('a', 'setTimeout(() => setTimeout(() => {}, heard.push(1) && 600000));');
    await page.runTwice('b', 'Promise.resolve().then(() => setInterval(() => {}, heard.push(1) && 500));');
    await until(() => page.window.heard.length === 4);
    expect(await page.leaks()).to.eql(['/b.js interval: every 500 ms']);
  });

  it('the module that wakes its queue of promises is not blamed for the others in it', async () => {
    const page = await Neighbours.load(
      `${ZONE} window.wait = () => new Promise((done) => (window.wake = done)).then(() => setInterval(() => {}, heard.push(1) && 500));`,
    );
    for (const count of [1, 2, 3]) {
      page.window.wait();
      await page.save('a', 'wake();');
      await until(() => page.window.heard.length === count);
    }
    expect(await page.leaks()).to.eql([]);
  });
});

describe('under fake timers', () => {
  it('an interval ends with its clock', async () => {
    const page = await Neighbours.load(FAKE_CLOCK);
    await page.runTwice('a', 'setInterval(() => {}, 500);');
    expect(await page.leaks()).to.have.length(1);
    page.window.clock.restore();
    expect(await page.leaks()).to.eql([]);
  });
});

describe('under jQuery', () => {
  it('a handler is followed in every spelling, until it is removed in any or has fired once', async () => {
    const page = await Neighbours.load('import $ from "jquery"; window.$ = $;');
    await page.runTwice(
      'a',
      `
      $(document).on("click.menu", "li", () => {}); $("#fixed").one("focus", () => {}); $(window).on({ scroll() {} });
      $(document).on("keyup.tidy keydown.tidy", () => {}); module.hot.dispose(() => $(document).off(".tidy"));
      $("#fixed").one("ping", () => {}).trigger("ping"); $("<p>").on("click", () => {}); $({}).on("own", () => {});`,
    );
    expect(await page.leaks()).to.eql([
      '/a.js listener: click on li in document',
      '/a.js listener: focus on <button#fixed>',
      '/a.js listener: scroll on window',
    ]);
  });

  it('one of several handlers with the same function is stopped alone', async () => {
    const page = await Neighbours.load(`${JQUERY} export const onResize = () => heard.push("resize");`);
    await page.runTwice('a', 'shared.$(window).on("resize", shared.onResize);');
    await page.stop((await page.app.leaks())[0]);
    expect(page.hear('dispatchEvent(new Event("resize"))')).to.eql(['resize']);
  });
});

describe('a module that waits for the page in its first run', () => {
  const cases = {
    'is followed through a listener': [
      'window.isLoading = true;',
      'isLoading ? addEventListener("load", start) : start();',
      2,
    ],
    "is followed through jQuery's ready": [
      'import $ from "jquery"; window.$ = $; $.holdReady(true); addEventListener("ready", () => $.holdReady(false));',
      '$(start);',
      2,
    ],
    'has not leaked if no later run starts the same': ['', 'addEventListener("load", start);', 1],
    'can take that listener away again': [
      '',
      'addEventListener("load", start); addEventListener("load", start); removeEventListener("load", start);',
      0,
    ],
  };
  for (const [name, [setup, code, starts]] of Object.entries(cases)) {
    it(name, async () => {
      const page = await Neighbours.load(setup);
      await page.save('a', `const start = () => heard.push(setInterval(() => {}, 500)); ${code}`);
      page.window.heard.length = 0;
      page.window.eval(
        'window.isLoading = false; dispatchEvent(new Event("load")); dispatchEvent(new Event("ready"))',
      );
      await page.app.rerun('/a.js');
      await until(() => page.window.heard.length === starts);
      expect(await page.leaks()).to.have.length(Math.max(0, starts - 1));
    });
  }
});

describe('what is shared', () => {
  it('is no leak of the module that first made Solid delegate an event', async () => {
    const page = await Neighbours.load();
    const delegating = (events) =>
      `import { delegateEvents } from "solid-js/web"; delegateEvents(${JSON.stringify(events)});`;
    await page.runTwice('a', delegating(['click']));
    await page.runTwice('a', delegating(['click', 'input']));
    expect(await page.leaks()).to.eql([]);
  });

  it('is no leak while another module has added the same listener', async () => {
    const page = await Neighbours.load('export const onResize = () => {};');
    for (const name of ['a', 'b']) await page.save(name, 'addEventListener("resize", shared.onResize);');
    await page.save('a', '');
    expect(await page.leaks()).to.eql([]);
    await page.save('b', '');
    expect(await page.leaks()).to.have.length(1);
  });

  it("cannot be stopped, and says why, if another module's node is inside it", async () => {
    const page = await Neighbours.load();
    await page.save('a', 'document.body.append(document.createElement("main"));');
    await page.save('b', 'document.querySelector("main").append(document.createElement("p"));');
    await page.save('a', '');
    const [leak] = await page.app.leaks();
    expect(leak.unstoppableBecause).to.match(/what \/b\.js has put inside/);
    expect(await page.stop(leak)).to.include({ type: 'error', message: leak.unstoppableBecause });
    expect(page.app.document.querySelector('main p')).not.to.equal(null);
  });
});
