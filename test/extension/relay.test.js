import { expect } from 'chai';
import sinon from 'sinon';
import { Relay } from '../../extension/relay.ts';
import { PRESENT, PROBE } from '../../extension/signals.ts';
import { FROM_AGENT_EVENT, PRESENT_MESSAGE, TO_AGENT_EVENT } from '../../runtime/model/bridge.ts';
import { LIMITS } from '../../runtime/model/limits.ts';

const extensionEvent = () => ({
  addListener(listener) {
    this.fire = listener;
  },
});

describe('the relay', () => {
  let runtime, page, port, toAgent;
  const fromPage = (detail) => page.dispatchEvent(new CustomEvent(FROM_AGENT_EVENT, { detail }));

  beforeEach(() => {
    runtime = {
      id: 'id',
      sendMessage: sinon.stub().resolves(),
      onMessage: extensionEvent(),
      onConnect: extensionEvent(),
    };
    port = {
      postMessage: sinon.spy(),
      disconnect: sinon.spy(),
      onMessage: extensionEvent(),
      onDisconnect: extensionEvent(),
    };
    page = Object.assign(new EventTarget(), { document: new EventTarget() });
    toAgent = [];
    page.addEventListener(TO_AGENT_EVENT, ({ detail }) => toAgent.push(JSON.parse(detail).type));
    new Relay(runtime, page);
  });
  afterEach(() => sinon.restore());

  it('announces a runtime once for each probe, however often the page claims one', () => {
    const clock = sinon.useFakeTimers();
    for (let count = 0; count < 100; count++) fromPage(PRESENT_MESSAGE);
    runtime.onMessage.fire(PROBE);
    fromPage(PRESENT_MESSAGE);
    clock.next();
    clock.next();
    expect(clock.countTimers()).to.equal(0);
    expect(runtime.sendMessage.args).to.deep.equal([[PRESENT], [PRESENT]]);
  });

  it('passes on text alone, and only to a panel that has connected', () => {
    fromPage('early');
    runtime.onConnect.fire(port);
    [{ type: 'object' }, 'text'].forEach(fromPage);
    expect(port.postMessage.args).to.deep.equal([['text']]);
    sinon.assert.notCalled(runtime.sendMessage);
  });

  it('drops a flood, and then asks for the whole state again', () => {
    const clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'performance'] });
    runtime.onConnect.fire(port);
    for (let count = 0; count < LIMITS.messagesPerSecond + 500; count++) fromPage('x');
    expect(port.postMessage.callCount).to.equal(LIMITS.messagesPerSecond);
    clock.tick(1000);
    expect(toAgent).to.deep.equal(['connect']);
  });

  it('waits until a prerendered page is shown', () => {
    page.document.prerendering = true;
    fromPage(PRESENT_MESSAGE);
    sinon.assert.notCalled(runtime.sendMessage);
    page.document.dispatchEvent(new Event('prerenderingchange'));
    expect(toAgent).to.deep.equal(['probe']);
  });

  it('goes quiet when it is orphaned, and frees the page', () => {
    runtime.onConnect.fire(port);
    runtime.id = undefined;
    ['text', PRESENT_MESSAGE].forEach(fromPage);
    expect([port.postMessage.called, runtime.sendMessage.called, toAgent]).to.deep.equal([
      false,
      false,
      ['disconnect'],
    ]);
  });
});
