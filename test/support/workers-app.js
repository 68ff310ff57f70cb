import { wasmModule } from './wasm.js';

/** An app with each kind of worker, which sets `answers` to what they reply to a message sent at once. */
export const WORKERS_APP = {
  'main.js': `
    import { f, answer } from './x.wasm';
    import byHand from './by-hand.wasm';
    import Constructed from './workers/module.ts?worker';
    const byVariable = new URL('./workers/module.ts', import.meta.url);
    const ask = (worker) => new Promise((resolve) => {
      worker.onerror = ({ message }) => resolve('error: ' + message);
      const port = worker.port ?? worker;
      port.onmessage = ({ data }) => resolve(data);
      port.postMessage(3);
    });
    module.hot?.accept();
    window.answers = {
      wasm: [f(3), answer],
      wasmAddresses: await Promise.all([byHand, (await import('./x.wasm')).default].map(async (url) => (await fetch(url)).status)),
      module: await ask(new Worker(new URL('./workers/module.ts', import.meta.url), { type: 'module' })),
      same: [await ask(new Constructed()), await ask(new Worker(byVariable))].map(([first]) => first),
      classic: await ask(new Worker(new URL('./workers/classic.ts', import.meta.url))),
      shared: await ask(new SharedWorker(new URL('./workers/shared', import.meta.url))),
      throws: await ask(new Worker(new URL('./workers/throws.js', import.meta.url))),
    };`,
  'x.wasm': wasmModule(),
  'by-hand.wasm': wasmModule('env'),
  'double.js': 'export const double = (n) => n * 2',
  'workers/module.ts': `
    import { noop } from 'lodash-es';
    import { double } from '../double.js';
    onmessage = async ({ data }: MessageEvent<number>) => {
      const note = await (await fetch(new URL('./note.txt', import.meta.url))).text();
      postMessage([double(data), (await import('../x.wasm')).f(data), typeof noop, import.meta.env.MODE, note]);
    };`,
  'workers/note.txt': 'note',
  'workers/classic.ts': `var offset: number = 10; importScripts('../lib/add.js'); onmessage = ({ data }) => postMessage(add(data));`,
  'lib/add.js': 'function add(n) { return n + offset }',
  'workers/shared.js': `
    const { double } = require('../double.js');
    onconnect = ({ ports: [port] }) => (port.onmessage = ({ data }) => port.postMessage(double(data)));`,
  'workers/throws.js': 'import "../double.js"; throw new Error("told")',
};

export const answersIn = (mode) => ({
  wasm: [7, 42],
  wasmAddresses: [200, 200],
  module: [6, 7, 'function', mode, 'note'],
  same: [6, 6],
  classic: 13,
  shared: 6,
  throws: 'error: Uncaught Error: told',
});
