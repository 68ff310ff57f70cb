/* global Package */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { AppPage } from '../../support/app-page.js';
import { openWithSocket, untilListening } from '../meteor-tab.js';

export function fidelitySuite({ app, browser, open }) {
  describe('beside Meteor itself', () => {
    it('predicts what this Meteor does with each graph of the fixture, twice over', async (t) => {
      const graphs = readFileSync(new URL('../../fixtures/propagation.jsonl', import.meta.url), 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
      const tab = await openWithSocket(t, browser(), app, '');
      const results = await tab.evaluate(async (all) => {
        let reloads = 0;
        Package.reload.Reload._reload = () => reloads++;
        const rounds = [];
        for (const [index, { entries, imports, hot, changed }] of all.entries()) {
          const idOf = (name) => `/graph${index}/${name}.js`;
          const codeOf = (name) => `function (require, exports, module) {
          ${imports[name].map((each) => `require('${idOf(each)}');`).join('')}
          ${hot[name] ? `module.hot.${hot[name]}();` : ''} window.ran.push('${idOf(name)}'); }`;
          window.ran = [];
          const files = Object.keys(imports).map((name) => [`${name}.js`, (0, eval)(`(${codeOf(name)})`)]);
          const require = Package.modules.meteorInstall({ [`graph${index}`]: Object.fromEntries(files) });
          entries.forEach((name) => require(idOf(name)));
          // A re-run changes the order of importers, and with it what the next save does.
          for (const names of [changed, Object.keys(imports).slice(-1)]) {
            const { outcome, reruns } = await __HOTSCOPE__.predict(...names.map(idOf));
            const changedFiles = names.map((name) => ({
              path: idOf(name),
              content: { code: codeOf(name), map: {} },
            }));
            const changeSets = [
              { id: `test-${rounds.length}`, reloadable: true, changedFiles, addedFiles: [] },
            ];
            [reloads, window.ran] = [0, []];
            window.updateSocket.dispatchEvent(
              new MessageEvent('message', { data: JSON.stringify({ type: 'changes', changeSets }) }),
            );
            await new Promise((resolve) => setTimeout(resolve));
            rounds.push({
              predicted: [outcome, reruns.sort()],
              real: [reloads > 0 ? 'reload' : 'hot', window.ran.sort()],
            });
          }
        }
        return rounds;
      }, graphs);
      assert.deepEqual(
        results.map(({ predicted }) => predicted),
        results.map(({ real }) => real),
      );
      assert.deepEqual(
        results.filter((_, round) => round % 2 === 0).map(({ real }) => real[0]),
        graphs.map(({ meteor }) => meteor.outcome),
      );
    });

    it('leaves the app to behave as it does without the extension', async (t) => {
      const tabs = [
        await open(t, 'counter'),
        await AppPage.open(t, browser(), `${app.url}?counter`, { agent: false }),
      ];
      assert.deepEqual(await Promise.all(tabs.map((tab) => tab.evaluate('typeof __HOTSCOPE__'))), [
        'object',
        'undefined',
      ]);
      await untilListening(tabs[1]);
      const logs = tabs.map(({ page }) => {
        const lines = [];
        page.on(
          'console',
          (message) => /^HMR: (?!connected)|hotscope/.test(message.text()) && lines.push(message.text()),
        );
        return lines;
      });
      const onBoth = (work) => Promise.all(tabs.map(work));
      const expectAlike = async () => {
        const [inspected, plain] = await onBoth((tab) =>
          tab.evaluate(() => [window.journal, document.body.innerText, Object.keys(Package)]),
        );
        assert.deepEqual(inspected, plain);
      };

      for (const step of [20, 21]) {
        app.folder.write({
          'cases/counter/b.js': `export const step = ${step} + (typeof meteorInstall).length;`,
        });
        await onBoth((tab) =>
          tab.until((wanted) => window.journal.at(-1)[1] === wanted, step + 'function'.length),
        );
        await expectAlike();
      }
      app.folder.touch('imports/mount.js');
      await onBoth((tab) => tab.until(() => window.journal.length === 1).then(() => untilListening(tab)));
      await expectAlike();
      assert.equal(logs[1].length, 3);
      assert.deepEqual(logs[0], logs[1]);
      assert.deepEqual(
        tabs.flatMap(({ errors }) => errors),
        [],
      );
    });
  });
}
