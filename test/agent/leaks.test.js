import { expect } from 'chai';
import { assertHot, assertNoLeaks, loadApp } from 'hotscope/testing';
import { until } from '../support/until.js';

// Real modules, compiled and run under the real runtime, so that stacks and source maps are real too.

const HEADER = "import * as helper from './helper.js'; module.hot.accept();\n";

/** An app whose subject.js has `code` from its second line on, and has been replaced `times` times since. */
async function afterSaves(code, times = 1) {
  const app = await loadApp({
    root: 'test/fixtures/blank',
    entry: '/main.js',
    html: '<button id="fixed"></button>',
  });
  for (let save = 0; save <= times; save++) {
    app.window.ready = undefined;
    assertHot(await app.replace('/subject.js', `${HEADER}${code}\n// ${save}`));
    if (code.includes('ready = ')) await until(() => app.window.ready);
  }
  return app;
}

describe('a leak is found in', () => {
  const cases = {
    'a window listener': ['addEventListener("resize", () => {})', 'listener: resize on window'],
    'a listener on a node of the page': [
      'fixed.addEventListener("click", { handleEvent() {} })',
      'listener: click on <button#fixed>',
    ],
    'a listener on a shared target': [
      'helper.bus.addEventListener("x", () => {})',
      'listener: x on EventTarget',
    ],
    'a listener on a media query': [
      'matchMedia("print").addEventListener("change", () => {})',
      'listener: change on MediaQueryList',
    ],
    'a listener that is removed with the wrong capture': [
      'const f = () => {}; addEventListener("x", f, true); module.hot.dispose(() => removeEventListener("x", f))',
      'listener: x on window',
    ],
    'a once listener that has not fired': [
      'addEventListener("x", () => {}, { once: true })',
      'listener: x on window',
    ],
    'a listener for the loads that pass the document': [
      'document.addEventListener("load", () => {}, true)',
      'listener: load on document',
    ],
    'a listener in the old spelling': [
      'matchMedia("print").addListener(() => {})',
      'listener: change on MediaQueryList',
    ],
    'a handler property of a new media query': [
      'matchMedia("print").onchange = () => {}',
      'listener: change on MediaQueryList',
    ],
    'a listener on what the page has one of': [
      'document.fonts.addEventListener("loadingdone", () => {})',
      'listener: loadingdone on FontFaceSet',
    ],
    'an interval whose delay is text': ['setInterval(() => {}, "500")', 'interval: every 500 ms'],
    'an interval whose code is text': ['setInterval("void 0", 500)', 'interval: every 500 ms'],
    'a loop through a helper': [
      'let n = 0; (function poll() { if (++n === 4) window.ready = true; helper.later(poll, 5); })()',
      'timeout: renews itself after 5 ms',
    ],
    "a task's callback": [
      'scheduler.postTask(() => (window.ready = setInterval(() => {}, 500)))',
      'interval: every 500 ms',
    ],
    'a frame loop in the old spelling': [
      '(function draw() { webkitRequestAnimationFrame(draw); })()',
      'frame loop: on every frame',
    ],
    'an observer in the old spelling': [
      'new WebKitMutationObserver(() => {}).observe(fixed, { childList: true })',
      'observer: MutationObserver on <button#fixed>',
    ],
    'a shared worker': [
      'window[Math.random()] = new SharedWorker("data:text/javascript,").port',
      'worker: SharedWorker data:text/javascript,',
    ],
    'a peer connection': ['window[Math.random()] = new RTCPeerConnection()', 'connection: RTCPeerConnection'],
    'an element that a range inserts': [
      'const range = new Range(); range.selectNode(fixed); range.insertNode(new Image())',
      'node: <img> in <body>',
    ],
    'a reporting observer': [
      '(window[Math.random()] = new ReportingObserver(() => {})).observe()',
      'observer: ReportingObserver',
    ],
    'a call through a helper': ['helper.listen("scroll")', 'listener: scroll on window'],
    'an interval': ['setInterval(() => {}, 500)', 'interval: every 500 ms'],
    'a timeout that renews itself': [
      '(function poll(n) { window.ready = n > 1 || window.ready; setTimeout(poll, 5, n + 1); })(0)',
      'timeout: renews itself after 5 ms',
    ],
    'a loop that has not come round yet': [
      '(function poll() { setTimeout(poll, 60_000); })()',
      'timeout: renews itself after 60000 ms',
    ],
    'code after an await that was rejected': [
      'try { await Promise.reject(); } catch {} setInterval(() => {}, 500)',
      'interval: every 500 ms',
    ],
    'a frame loop': [
      'let n = 0; (function draw() { if (++n === 3) window.ready = true; requestAnimationFrame(draw); })()',
      'frame loop: on every frame',
    ],
    "a timeout's callback": [
      'setTimeout(() => (window.ready = setInterval(() => {}, 500)))',
      'interval: every 500 ms',
    ],
    "a promise's callback": [
      'Promise.resolve().finally(() => {}).then(() => (window.ready = setInterval(() => {}, 500)))',
      'interval: every 500 ms',
    ],
    'code after a top-level await': [
      'await new Promise((done) => setTimeout(done)); setInterval(() => {}, 500)',
      'interval: every 500 ms',
    ],
    'an observer': [
      'new ResizeObserver(() => {}).observe(document.body)',
      'observer: ResizeObserver on <body>',
    ],
    'a channel': ['window[Math.random()] = new BroadcastChannel("news")', 'channel: BroadcastChannel news'],
    'a worker': [
      'window[Math.random()] = new Worker("data:text/javascript,")',
      'worker: Worker data:text/javascript,',
    ],
    'an appended element, once for all that is in it': [
      'const p = document.body.appendChild(document.createElement("p")); p.append(new Image()); p.addEventListener("click", () => {})',
      'node: <p> in <body>',
    ],
    'inserted HTML': ['fixed.insertAdjacentHTML("afterend", "<i class=tip></i>")', 'node: <i.tip> in <body>'],
  };
  for (const [name, [code, expected]] of Object.entries(cases)) {
    it(name, async () => {
      const app = await afterSaves(code);
      const leaks = await app.leaks();
      const found = leaks.map(({ kind, label, module, location }) => [
        `${kind}: ${label}`,
        module,
        location.file,
        location.line,
      ]);
      expect(found).to.deep.equal([[expected, '/subject.js', '/subject.js', 2]]);
    });
  }

  it('a listener that each run adds again to a node that is handed on', async () => {
    const app = await afterSaves(
      `const node = module.hot.data?.node ?? document.body.appendChild(document.createElement("p"));
      node.addEventListener("x", () => {});
      module.hot.dispose((data) => (data.node = node));`,
      2,
    );
    expect((await app.leaks()).map(({ label }) => label)).to.deep.equal(['x on <p>']);
  });

  it("each replaced instance, and not in the live one's own", async () => {
    const app = await afterSaves('\n\nsetInterval(() => {}, 500)', 3);
    expect((await app.leaks()).map(({ instance, location }) => [instance, location.line])).to.deep.equal([
      [2, 4],
      [3, 4],
      [4, 4],
    ]);
  });
});

describe('no leak is found in', () => {
  const cases = {
    'what a dispose handler undoes': `
      const f = () => {}; addEventListener("x", f, { capture: true });
      const timer = setInterval(f, 500);
      const node = document.body.appendChild(document.createElement("p"));
      const observer = new MutationObserver(f); observer.observe(fixed, { childList: true });
      const resizes = new ResizeObserver(f); resizes.observe(fixed);
      const channel = new BroadcastChannel("x");
      const worker = new Worker("data:text/javascript,");
      module.hot.dispose(() => {
        removeEventListener("x", f, true); clearTimeout(timer); node.remove();
        observer.disconnect(); resizes.unobserve(fixed); channel.close(); worker.terminate();
      });`,
    'an aborted listener':
      'const c = new AbortController(); addEventListener("x", () => {}, { signal: c.signal }); module.hot.dispose(() => c.abort())',
    'a once listener that has fired':
      'addEventListener("x", (event) => event.stopImmediatePropagation(), { once: true }); dispatchEvent(new Event("x"))',
    'a listener for a load that is over': 'document.addEventListener("DOMContentLoaded", () => {})',
    'a duplicate that the browser ignored': 'addEventListener("x", helper.sharedListener)',
    'a detached node':
      'const p = document.createElement("p"); p.addEventListener("x", () => {}); new ResizeObserver(() => {}).observe(p); p.append("text")',
    "the instance's own target": 'new EventTarget().addEventListener("x", () => {})',
    'a pending timeout': 'setTimeout(() => {}, 60_000)',
    'a timeout that sets another': 'setTimeout(() => {\nwindow.ready = setTimeout(() => {}, 60_000) })',
    'two delays in a row, by one helper':
      'helper.later(() =>\nhelper.later(() => {}, (window.ready = 60_000)))',
    'two sleeps in a row':
      'const sleep = (ms) => new Promise((done) => setTimeout(done, ms)); sleep(0).then(() => (window.ready = Boolean(sleep(60_000))))',
    'a listener in the old spelling that is removed in the new':
      'const query = matchMedia("print"), f = () => {}; query.addListener(f); module.hot.dispose(() => query.removeEventListener("change", f))',
    'what a helper sets up once, for whoever calls it first': 'helper.listenOnce("scroll")',
    'a loop that has ended':
      '(function step(n) { if (n < 3) setTimeout(step, 0, n + 1); else window.ready = true; })(0)',
    'a loop that is cancelled':
      'let id, n = 0; (function draw() { if (++n === 3) window.ready = true; id = requestAnimationFrame(draw); })(); module.hot.dispose(() => cancelAnimationFrame(id))',
    'nodes that the next run replaces':
      'fixed.replaceChildren(document.createElement("b")); fixed.firstChild.addEventListener("x", () => {})',
    'a node of the page that is only moved': 'document.body.append(fixed)',
    'what is handed on in hot.data': `
      const node = module.hot.data?.node ?? document.body.appendChild(document.createElement("p"));
      const channel = module.hot.data?.channel ?? new BroadcastChannel("x");
      module.hot.dispose((data) => Object.assign(data, { node, channel }));`,
    'what came with a thing that is handed on': `
      const kept = module.hot.data?.kept ?? { node: document.body.appendChild(document.createElement("p")) };
      if (!module.hot.data?.kept) { kept.node.append(new Image()); kept.node.addEventListener("x", () => {}); }
      module.hot.dispose((data) => (data.kept = kept));`,
    "a custom element's own listener": `
      class Clock extends HTMLElement { connectedCallback() { addEventListener("x", () => {}); setTimeout(() => setInterval(() => {}, 500)); } }
      if (!customElements.get("x-clock")) { fixed.innerHTML = "<x-clock></x-clock>"; customElements.define("x-clock", Clock); }`,
  };
  for (const [name, code] of Object.entries(cases))
    it(name, async () => assertNoLeaks(await afterSaves(code, 2)));
});

describe('the dispose code for a leak', () => {
  it('cures it, whatever text the app chose', async () => {
    const type = String.raw`"x\"); window.ran = 1; //\u2028window.ran = 1</script>"`;
    const code = `function onEvent() {} window.addEventListener(${type}, onEvent, true);`;
    const [{ fix }] = await (await afterSaves(code)).leaks();

    const cured = await afterSaves(`${code}\n${fix}`, 2);
    await assertNoLeaks(cured);
    expect(cured.window.ran).to.equal(undefined);
  });
});

describe('watching', () => {
  it('leaves the wrapped built-ins as they seemed', async () => {
    const { window: page } = await afterSaves('', 0);
    const look = (global) =>
      [
        global.setTimeout,
        global.addEventListener,
        global.Node.prototype.appendChild,
        global.Promise.prototype.then,
        global.WebSocket,
      ].map((builtIn) => [builtIn.name, builtIn.length, /native code/.test(builtIn.toString())]);
    expect(look(page)).to.deep.equal(look(window));
    expect(page.WebSocket.OPEN).to.equal(1);
  });

  it('changes no result, receiver, argument or error', async () => {
    const { window: page } = await afterSaves(
      `const errorOf = (work) => { try { work(); } catch (error) { return error.name; } };
      let reads = 0;
      addEventListener("x", () => {}, { get passive() { return ++reads > 0; } });
      class Channel extends BroadcastChannel {}
      const channel = new Channel("x");
      const p = document.createElement("p");
      setTimeout(function (a, b) {
        window.ready = [
          this === window, a + b, reads, document.body.appendChild(p) === p, channel instanceof Channel,
          new BroadcastChannel("y").constructor === BroadcastChannel,
          errorOf(() => document.body.appendChild(7)), errorOf(() => p.append(p)), errorOf(() => BroadcastChannel("x")),
          errorOf(() => addEventListener("x", null)),
        ];
      }, 0, 1, 2);`,
      0,
    );
    expect([...page.ready]).to.deep.equal([
      true,
      3,
      1,
      true,
      true,
      true,
      'TypeError',
      'HierarchyRequestError',
      'TypeError',
      undefined,
    ]);
  });
});
