import assert from 'node:assert/strict';
import { renameSync } from 'node:fs';
import { describe, it } from 'node:test';
import { useFramework } from '../support/comparison.js';
import { APP_ROUTER, PAGES_ROUTER, pantry } from './pantry.js';

const open = useFramework();

const configWith = (settings) => ({
  'next.config.mjs': `export default { devIndicators: false, ${settings} };`,
});
const inSrc = (ids) => ids.map((id) => `/src${id}`);

/** `middleware` is the name that the release has for that file. */
function beneathPaths(middleware, options) {
  const { path, ...served } = pantry(options);
  return {
    ...served,
    path: `/docs${path}`.replace(/\/$/, ''),
    files: {
      ...configWith("basePath: '/docs', assetPrefix: '/assets'"),
      [`src/${middleware}.js`]: `import { NextResponse } from 'next/server';
        export default () => NextResponse.next({ headers: { 'x-note': 'mark-0' } });`,
    },
    prepare(app) {
      for (const folder of ['app', 'components', 'lib', 'pages', 'styles'])
        renameSync(app.path(folder), app.path(`src/${folder}`));
    },
  };
}

describe('Next with basePath, assetPrefix, a src folder and middleware', () => {
  it('16 on Turbopack, with the app router', async (t) => {
    const app = await open(t, beneathPaths('proxy', { bundler: 'turbopack' }));
    await app.assertAllRight({ listed: inSrc(APP_ROUTER.listed), unlisted: inSrc(APP_ROUTER.unlisted) });
  });

  it('15 on webpack, with the pages router', async (t) => {
    const app = await open(
      t,
      beneathPaths('middleware', { bundler: 'webpack', release: 15, router: 'pages' }),
    );
    assert.equal((await app.tab.runtime()).info.server, 'connected');
    await app.assertAllRight({
      listed: inSrc(PAGES_ROUTER.listed),
      unlisted: inSrc([...PAGES_ROUTER.unlisted, '/middleware.js']),
    });
  });
});
