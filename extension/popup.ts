import { html, render, type TemplateResult } from 'lit';
import browser from 'webextension-polyfill';
import { type Access, accessTo, originPattern } from './site-access.ts';

function describe(access: Access, url: string): TemplateResult {
  if (access === 'impossible') return html`<p>Hotscope inspects http and https pages only.</p>`;
  const { origin } = new URL(url);
  const origins = [originPattern(url)];
  if (access === 'off') {
    return html`
      <p>Hotscope is off for <b>${origin}</b>.</p>
      <button class="primary" @click=${() => browser.permissions.request({ origins }).then(show)}>
        Turn on for this site
      </button>
    `;
  }
  const on = html`<p>Hotscope is on for <b>${origin}</b>. Open DevTools and choose the Hotscope panel.</p>`;
  if (access === 'always') return on;
  return html`${on}
    <p>It records from the next time that the page loads.</p>
    <button @click=${() => browser.permissions.remove({ origins }).then(show)}>
      Turn off for this site
    </button>`;
}

async function show(): Promise<void> {
  const [tab] = await browser.tabs.query({ active: true, currentWindow: true });
  const url = tab?.url ?? '';
  render(describe(await accessTo(browser, url), url), document.body);
}

show();
