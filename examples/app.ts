import { html, render, type TemplateResult } from 'lit';
import { changes } from './books.ts';
import { onTranslationsChange, translate } from './libs/translations.ts';
import * as shelf from './pages/shelf.ts';

const PAGES: Record<string, () => Promise<{ view(): TemplateResult }>> = {
  shelf: async () => shelf,
  stats: () => import('./pages/stats.ts'),
  about: () => import('./pages/about.ts'),
};

async function show(): Promise<void> {
  const current = Object.keys(PAGES).find((name) => location.hash === `#${name}`) ?? 'shelf';
  const page = await PAGES[current]?.();
  const link = (name: string): TemplateResult =>
    html`<a href="#${name}" aria-current=${name === current ? 'page' : 'false'}>${translate(name)}</a>`;
  render(
    html`<header>
        <h1>Nightstand</h1>
        ${Object.keys(PAGES).map(link)}
      </header>
      <main>${page?.view()}</main>`,
    document.querySelector('#app') as HTMLElement,
  );
}

const listening = new AbortController();
window.addEventListener('hashchange', show, { signal: listening.signal });
changes.addEventListener('change', show, { signal: listening.signal });
onTranslationsChange(show);
show();

if (module.hot) {
  module.hot.accept();
  module.hot.dispose(function stopListening() {
    listening.abort();
  });
}
