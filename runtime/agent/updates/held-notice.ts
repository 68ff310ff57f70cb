import { count } from '../../../common/format.ts';

const TAG = 'hotscope-held';

/** Says in the page that updates are waiting, for when no panel is there to say it. Zero takes the notice away. */
export function showHeldNotice(waiting: number, release: () => void): void {
  document.querySelector(TAG)?.remove();
  if (waiting === 0) return;

  const button = Object.assign(document.createElement('button'), {
    textContent: 'Stop holding',
    onclick: release,
  });
  button.style.cssText = 'margin-left: 12px; font: inherit';
  const notice = Object.assign(document.createElement('div'), { role: 'status' });
  notice.style.cssText = `position: fixed; right: 12px; bottom: 12px; z-index: 2147483647; padding: 8px 12px;
    border-radius: 6px; background: #202124; color: #e8eaed; font: 13px system-ui, sans-serif`;
  notice.append(`Hotscope is holding ${count(waiting, 'update')}.`, button);

  const host = document.createElement(TAG);
  host.attachShadow({ mode: 'open' }).append(notice);
  document.documentElement.append(host);
}
