/* global Package */
import { AppPage } from '../support/app-page.js';
import { DevToolsPanel, openTab } from '../support/devtools-panel.js';

/** Resolves when Meteor would tell the page of a save. */
export function untilListening(tab) {
  return tab.until(
    () =>
      document.readyState === 'complete' &&
      Package.autoupdate.Autoupdate._clientVersions.hasVersions() &&
      document.querySelector('.tea') !== null,
  );
}

/** A tab with the extension, on the example app and on one of the cases. */
export async function openApp(t, browser, app, name) {
  const tab = await openTab(t, browser, name ? `${app.url}?${name}` : app.url);
  await untilListening(tab);
  return tab;
}

/** A tab whose `updateSocket` is the socket on which Meteor gets its updates. */
export async function openWithSocket(t, browser, app, name) {
  const exposeSocket = () => {
    const { send } = WebSocket.prototype;
    WebSocket.prototype.send = function (data) {
      if (this.url.includes('__meteor__hmr__')) window.updateSocket = this;
      return send.call(this, data);
    };
  };
  const prepare = (page) => page.evaluateOnNewDocument(exposeSocket);
  const tab = await AppPage.open(t, browser, `${app.url}?${name}`, { prepare });
  await untilListening(tab);
  await tab.until(() => window.updateSocket !== undefined);
  return tab;
}

/** No larger than the headless DevTools window, outside which the panel gets no clicks. */
export function openPanel(tab) {
  return DevToolsPanel.open(tab, { width: 630, height: 600 });
}

/** Saves a file with a change that does nothing, and resolves to its update. */
export async function save(app, tab, name) {
  const update = await tab.update(() => app.folder.touch(name));
  await untilListening(tab);
  return update;
}

export function placeOf({ location }) {
  return `${location?.file}:${location?.line}`;
}

/** The live leftovers, each as "kind file:line". */
export async function leaksOf(tab) {
  const { leaks } = await tab.runtime();
  return leaks.map((leak) => `${leak.kind} ${placeOf(leak)}`).sort();
}
