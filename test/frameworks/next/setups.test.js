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

describe('Next with an assetPrefix on another origin', () => {
  const ELSEWHERE = "assetPrefix: `http://localhost:${process.env.PORT}`, allowedDevOrigins: ['127.0.0.1']";
  const WITH_CORS = `${ELSEWHERE}, crossOrigin: 'anonymous',
    headers: () => [{ source: '/:path*', headers: [{ key: 'Access-Control-Allow-Origin', value: '*' }] }]`;
  const recolour = ({ app, tab }) =>
    tab.update(() => app.replace('components/Basket.module.css', 'navy', 'red'));

  it('reads its chunks where CORS allows that', async (t) => {
    const app = await open(t, pantry({ files: configWith(WITH_CORS) }));
    for (const id of ['/app/globals.css', '/app/page.jsx'])
      await app.assertSaveRight(id, { runtime: 'turbopack' });
    assert.deepEqual((await app.tab.runtime()).info.notices, []);
    await app.assertUnchanged();
  });

  it('asks it for nothing otherwise, and says what is missing', async (t) => {
    const app = await open(t, pantry({ files: configWith(ELSEWHERE) }));
    assert.match((await app.tab.runtime()).info.notices[0].text, /^assetPrefix names another origin/);
    assert.equal((await app.tab.call('predict', '/app/page.jsx')).outcome, 'hot');
    const { outcome, changed } = await recolour(app);
    assert.deepEqual([outcome, changed], ['hot', []]);
    await app.tab.until(() => getComputedStyle(document.querySelector('section')).color === 'rgb(255, 0, 0)');
    await app.inspected.settle();
    await app.assertUnchanged();
  });

  it("explains the reload when it refuses webpack's update", async (t) => {
    const app = await open(t, pantry({ bundler: 'webpack', router: 'pages', files: configWith(ELSEWHERE) }));
    await app.tab.update(() => app.app.replace('components/Greeting.jsx', 'Orders', 'Sales'));
    await app.inspected.settle();
    const { updates } = await app.tab.runtime();
    assert.deepEqual(
      updates.map(({ outcome, cause }) => [outcome, cause.kind]),
      [['reload', 'update-not-found']],
    );
  });
});
