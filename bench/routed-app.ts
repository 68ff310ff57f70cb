import { Folder } from './tree-app.ts';

const ROUTES = 30;
const PARTS_A_ROUTE = 6;
const SHARED_PARTS = 20;

/** A React app with lazy routes. Each has parts of its own, and uses shared ones. */
export class RoutedApp extends Folder {
  constructor(extraImport = '') {
    super();
    this.write(
      'index.html',
      '<!doctype html><link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/main.jsx"></script>',
    );
    this.write(
      'main.jsx',
      `import { createRoot } from 'react-dom/client';
      import { Shell } from './shell.jsx';
      ${extraImport}
      const routes = [${range(ROUTES).map((route) => `() => import('./routes/${route}/page.jsx')`)}];
      const root = createRoot(document.querySelector('#root'));
      window.visit = async (route) => { const { Page } = await routes[route](); root.render(<Shell><Page /></Shell>); };`,
    );
    this.writePart('shell.jsx', 'Shell');
    for (const part of range(SHARED_PARTS)) this.writePart(`shared/${part}.jsx`, `Shared${part}`);
    for (const route of range(ROUTES)) this.writeRoute(route);
  }

  /** Writing a part again with another `edition` is a change of one line. */
  writePart(path: string, name: string, edition = 1): void {
    // Numbers that differ from part to part, or compression would flatter whoever sends more parts at once.
    const seed = [...path].reduce((sum, char) => (sum * 31 + char.charCodeAt(0)) % 1e6, 7);
    const rows = range(12).map(
      (row) =>
        `<li className="row-${(seed * (row + 3)) % 9973}">{open && 'Entry ${((seed * (row + 11)) % 1e9).toString(36)}'}</li>`,
    );
    this.write(
      path,
      `import { useState } from 'react';
      export function ${name}({ children }) {
        const [open, setOpen] = useState(false);
        return <section onClick={() => setOpen(!open)}>
          <h2>${name}, edition ${edition}</h2>
          <ul>${rows.join('\n')}</ul>{children}
        </section>;
      }`,
    );
  }

  private writeRoute(route: number): void {
    const own = range(PARTS_A_ROUTE).map((part) => [`Part${part}`, `routes/${route}/${part}.jsx`] as const);
    const shared = [0, 7, 13]
      .map((step) => (route + step) % SHARED_PARTS)
      .map((part) => [`Shared${part}`, `shared/${part}.jsx`]);
    for (const [name, path] of own) this.writePart(path, name);
    const parts = [...own, ...shared];
    const imports = parts.map(([name, path]) => `import { ${name} } from '../../${path}';`);
    this.write(
      `routes/${route}/page.jsx`,
      `${imports.join('\n')}\nexport const Page = () => <>${parts.map(([name]) => `<${name} />`).join('')}</>;`,
    );
  }
}

function range(length: number): number[] {
  return [...Array(length).keys()];
}
