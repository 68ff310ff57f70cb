import { assertHot, loadApp } from 'hotscope/testing';
import { FROM_AGENT_EVENT, TO_AGENT_EVENT } from '../../runtime/model/bridge.ts';

const HEADER = "import * as shared from './setup.js'; module.hot.accept();";

/** An app of three modules that accept their own updates, a, b and c, and of a setup.js that runs once before them. */
export class Neighbours {
  #saves = 0;

  /** `setup` is the code of setup.js. Each of the three can reach its exports as `shared`. */
  static async load(setup = '') {
    const app = await loadApp({
      root: 'test/fixtures/neighbours',
      entry: '/main.js',
      html: '<button id="fixed"></button>',
    });
    await app.replace('/setup.js', `window.heard = []; ${setup}\nexport {};`);
    return new Neighbours(app);
  }

  constructor(app) {
    this.app = app;
    this.window = app.window;
  }

  /** Saves a module with `code` from its second line on. */
  async save(name, code) {
    assertHot(await this.app.replace(`/${name}.js`, `${HEADER}\n${code}\n// ${this.#saves++}`));
  }

  /** Saves a module with `code`, and runs it once more: one instance is replaced, and one is live. */
  async runTwice(name, code) {
    await this.save(name, code);
    assertHot(await this.app.rerun(`/${name}.js`));
  }

  /** Each as "module kind: label". */
  async leaks() {
    return (await this.app.leaks()).map(({ module, kind, label }) => `${module} ${kind}: ${label}`);
  }

  /** What callbacks have pushed onto `heard` since `action` began. */
  hear(action) {
    this.window.heard.length = 0;
    this.window.eval(action);
    return [...this.window.heard].sort();
  }

  /** As the panel's Stop now does, over the same bridge. Resolves to the agent's answer. */
  stop({ id }) {
    const command = { type: 'stop-leak', runtime: 'hotscope', leak: id };
    const detail = JSON.stringify({ type: 'command', id, command });
    return new Promise((resolve) => {
      this.window.addEventListener(FROM_AGENT_EVENT, (event) => resolve(JSON.parse(event.detail)), {
        once: true,
      });
      this.window.dispatchEvent(new CustomEvent(TO_AGENT_EVENT, { detail }));
    });
  }
}
