import sinon from 'sinon';
import { mountPanel } from '../../panel/index.ts';
import { PageBridge } from '../../runtime/agent/api/page-bridge.ts';
import { FROM_AGENT_EVENT, TO_AGENT_EVENT } from '../../runtime/model/bridge.ts';
import { until } from './until.js';

/** The panel in the test's own page, with its real styles, on a transport that the test drives. */
export class MountedPanel {
  transport = {
    start: (listener) => (this.listener = listener),
    send: sinon.stub(),
    openSource: sinon.stub().resolves(true),
    readSource: sinon.stub().resolves(undefined),
    reloadPage: sinon.spy(),
  };

  constructor({ width, height }) {
    this.host = document.body.appendChild(document.createElement('div'));
    this.host.style.cssText = `width: ${width}px; height: ${height}px`;
    this.element = mountPanel(this.host, this.transport);
    this.store = this.element.store;
  }

  /** Shows these events as if a frame had sent them. */
  show(events, frame = 0) {
    this.listener.frameOpened(frame, `http://localhost/${frame || ''}`);
    this.listener.received(frame, JSON.stringify({ type: 'events', events }));
    return this.drawn();
  }

  /** Connects the top frame to a real agent. */
  connect(agent) {
    const channel = new EventTarget();
    new PageBridge(agent, channel);
    channel.addEventListener(FROM_AGENT_EVENT, ({ detail }) => this.listener.received(0, detail));
    this.transport.send.callsFake((_, message) =>
      channel.dispatchEvent(new CustomEvent(TO_AGENT_EVENT, { detail: JSON.stringify(message) })),
    );
    this.listener.frameOpened(0, 'http://localhost/?token=SECRET');
    return this.drawn();
  }

  /** Resolves when what has happened so far is drawn, and a table has measured itself. */
  async drawn() {
    for (let frame = 0; frame < 4; frame++) await new Promise(requestAnimationFrame);
  }

  find(selector) {
    return this.element.querySelector(selector);
  }

  text(selector = 'main') {
    return this.find(selector).innerText.replace(/\s+/g, ' ').trim();
  }

  sees(expected, selector) {
    return until(
      () => this.text(selector).includes(expected) || Promise.reject(new Error(this.text(selector))),
      expected,
    );
  }

  rows() {
    return [...this.element.querySelectorAll('.line')].map((line) =>
      [...line.children].map((cell) => cell.textContent.replace(/\s+/g, ' ').trim()),
    );
  }

  button(name) {
    return [...this.element.querySelectorAll('button')].find((each) =>
      (each.ariaLabel ?? each.textContent).trim().startsWith(name),
    );
  }

  async click(name) {
    (await until(() => this.button(name), name)).click();
    await this.drawn();
  }

  async select(text) {
    (
      await until(
        () => [...this.element.querySelectorAll('.line')].find((line) => line.textContent.includes(text)),
        text,
      )
    ).click();
    await this.drawn();
  }

  async press(key, selector = '.grid', modifiers = {}) {
    this.find(selector).dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true, ...modifiers }));
    await this.drawn();
  }

  columns() {
    return [...this.element.querySelectorAll('[role=columnheader]')].map((each) => each.textContent.trim());
  }

  async filter(text) {
    Object.assign(this.find('.filter input'), { value: text }).dispatchEvent(new Event('input'));
    await this.drawn();
  }
}

/** Returns a function that mounts a panel, which is taken away after the test. */
export function usePanel() {
  const mounted = [];
  before(async () => {
    const link = Object.assign(document.createElement('link'), {
      rel: 'stylesheet',
      href: '/panel/styles/index.css',
    });
    await new Promise((resolve) => (document.head.appendChild(link).onload = resolve));
  });
  afterEach(() => {
    mounted.splice(0).forEach(({ host }) => host.remove());
    localStorage.clear();
  });
  return (size = { width: 780, height: 500 }) => mounted[mounted.push(new MountedPanel(size)) - 1];
}
