import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { SOCKET_EVENT } from '../../../runtime/adapters/vite/protocol.ts';
import { Outbox } from '../../../tools/plugins/vite/outbox.ts';

const NEWS = { type: 'saved', id: '/a.js' };
const UPDATE = { type: 'update', updates: [] };

function open(t, hasPages = true) {
  t.mock.timers.enable({ apis: ['setTimeout'] });
  const sent = [];
  const channel = { send: (...args) => sent.push(args) };
  const outbox = Object.assign(new Outbox(channel, () => hasPages), { noteOn: () => ({ sentAt: 1 }) });
  return { sent, channel, outbox };
}

describe("the Vite plugin's news", () => {
  it('travels inside the verdict that follows, and only there', (t) => {
    const { sent, channel, outbox } = open(t);
    outbox.send(NEWS);
    channel.send(UPDATE);
    t.mock.timers.runAll();
    assert.deepEqual(sent, [[{ ...UPDATE, hotscope: { sentAt: 1, news: [NEWS] } }]]);
  });

  it('goes ahead of any other message', (t) => {
    const { sent, channel, outbox } = open(t);
    outbox.send(NEWS);
    channel.send('other', 1);
    assert.deepEqual(sent, [
      [SOCKET_EVENT, NEWS],
      ['other', 1],
    ]);
  });

  it('stays out of a verdict that no page hears, which Vite may keep for the next', (t) => {
    const { sent, channel, outbox } = open(t, false);
    outbox.send(NEWS);
    channel.send({ type: 'full-reload' });
    assert.deepEqual(sent.at(-1)[0].hotscope.news, []);
  });

  it('goes alone when no verdict comes', (t) => {
    const { sent, outbox } = open(t);
    outbox.send(NEWS);
    t.mock.timers.runAll();
    assert.deepEqual(sent, [[SOCKET_EVENT, NEWS]]);
  });
});
