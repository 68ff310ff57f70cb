import { findPanel, showPanel } from '../../tools/browser/devtools.ts';
import { launchWithExtension } from '../../tools/browser/launch.ts';
import { AppPage, useBrowser } from './app-page.js';
import { LEAN_FLAGS } from './browser-flags.js';
import { until } from './until.js';

const FOLLOW_PATIENCE_MS = 5000;

/** One browser with the built extension for a test file. */
export function useExtension({ args = [], ...options } = {}) {
  const all = { defaultViewport: null, args: [...LEAN_FLAGS, ...args], ...options };
  return useBrowser(async () => (await launchWithExtension(all)).browser);
}

/** A tab in which only the extension can have put the agent. */
export async function openTab(t, browser, url) {
  const page = await browser.newPage();
  t.after(() => page.isClosed() || page.close());
  const tab = new AppPage(page);
  await page.goto(url);
  return tab;
}

/** The Hotscope panel inside a real DevTools window, used as a person would use it. */
export class DevToolsPanel {
  static async open({ page }, viewport = { width: 1200, height: 700 }) {
    const devtools = await page.openDevTools();
    // Chrome cuts an extension's frame off from DevTools if the window moves while that frame loads.
    // So it moves between two loads: that of the page which makes the tab, and that of the panel.
    await findPanel(devtools);
    // Docked, DevTools would leave half of the viewport empty for the page.
    await devtools.evaluate(
      `import('./ui/legacy/legacy.js').then((ui) => ui.DockController.DockController.instance().setDockSide('undocked'))`,
    );
    // The real window, since input does not reach what an emulated viewport draws beyond it.
    await until(async () => {
      await devtools.resize({ contentWidth: viewport.width, contentHeight: viewport.height });
      return (await devtools.evaluate('innerWidth')) === viewport.width;
    });
    return new DevToolsPanel(devtools, await showPanel(devtools));
  }

  constructor(devtools, frame) {
    this.devtools = devtools;
    this.frame = frame;
  }

  /** The visible text of the first match, with its white space folded. */
  text(selector = 'main') {
    return this.frame.$eval(selector, (element) => element.innerText.replace(/\s+/g, ' ').trim());
  }

  /** Waits until the first match of `selector` shows `expected`, a string or a pattern. */
  sees(expected, selector = 'main') {
    return until(async () => {
      const text = await this.text(selector);
      if (typeof expected === 'string' ? text.includes(expected) : expected.test(text)) return text;
      throw new Error(text);
    }, `${expected} in ${selector}`);
  }

  /** The rows in view, each as the text of its cells. */
  rows() {
    return this.frame.$$eval('.line', (lines) =>
      lines.map((line) => [...line.children].map((cell) => cell.textContent.replace(/\s+/g, ' ').trim())),
    );
  }

  /** Clicks the enabled button whose text or label starts with `name`. */
  click(name, within = 'main') {
    return this.#clickFirst(
      `${within} :is(button, [role=button]):not([aria-disabled=true])`,
      name,
      'startsWith',
    );
  }

  /** Clicks the first row that contains `text`, and waits for its details. */
  async select(text) {
    await this.#clickFirst('.line', text, 'includes');
    await until(() => this.frame.$('.details'), 'the details');
  }

  /** Clicks a link until `isOpen` says that Sources shows its code, and stays there. */
  async leaveBy(name, within, isOpen) {
    await until(async () => {
      await showPanel(this.devtools);
      await this.click(name, within);
      // DevTools closes a file when a new source map replaces it, and one may still be on its way.
      return until(isOpen, name, FOLLOW_PATIENCE_MS);
    }, `the code behind ${name}`);
  }

  /** As `leaveBy`, and then comes back to our panel. */
  async follow(name, within, isOpen) {
    await this.leaveBy(name, within, isOpen);
    await showPanel(this.devtools);
  }

  /** The text of the line that has the cursor in Sources; undefined unless Sources shows this file. */
  lineAtCursor(file) {
    return this.devtools.evaluate(async (name) => {
      const { SourcesPanel } = await import('./panels/sources/sources.js');
      const view = SourcesPanel.SourcesPanel.instance().sourcesView();
      if (!view.isShowing() || !view.currentUISourceCode().url().endsWith(name)) return undefined;
      const { doc, selection } = view.currentSourceFrame().textEditor.state;
      return doc.lineAt(selection.main.head).text;
    }, file);
  }

  /** The scripts in which a breakpoint at this line of the open file would be set. */
  scriptsBehindLine(line) {
    return this.devtools.evaluate(async (number) => {
      const { SourcesPanel } = await import('./panels/sources/sources.js');
      const { DebuggerWorkspaceBinding } = await import('./models/bindings/bindings.js');
      const file = SourcesPanel.SourcesPanel.instance().sourcesView().currentUISourceCode();
      const places =
        await DebuggerWorkspaceBinding.DebuggerWorkspaceBinding.instance().uiLocationToRawLocations(
          file,
          number - 1,
          2,
        );
      return places.map((place) => place.script().sourceURL);
    }, line);
  }

  async choose(label, value) {
    await until(() => this.frame.$(`select[aria-label="${label}"]:enabled`), label);
    await this.frame.select(`select[aria-label="${label}"]`, value);
  }

  #clickFirst(selector, text, method) {
    return until(async () => {
      const found = await this.frame.evaluateHandle(
        (all, wanted, test) =>
          [...document.querySelectorAll(all)].find((each) =>
            (each.ariaLabel ?? each.textContent).trim()[test](wanted),
          ),
        selector,
        text,
        method,
      );
      if (!found.asElement()) return false;
      await found.evaluate((element) => element.scrollIntoView({ block: 'nearest' }));
      // Near the left edge, where a row has no link.
      const { x, y } = await found.clickablePoint({ x: 8, y: 8 });
      await this.devtools.mouse.move(x, y);
      // The panel is another process, and input reaches it only once the browser knows where it is drawn.
      if (!(await found.evaluate((element) => element.matches(':hover')))) return false;
      await this.devtools.mouse.click(x, y);
      return true;
    }, `something to click for "${text}"`);
  }
}
