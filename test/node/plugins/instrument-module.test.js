import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { runInNewContext } from 'node:vm';
import { withoutImportProbes } from '../../../runtime/adapters/vite/import-probes.ts';
import { PROBES_GLOBAL } from '../../../runtime/adapters/vite/protocol.ts';
import { instrumentModule } from '../../../tools/plugins/vite/instrument-module.ts';

const instrument = (code, id = '/a.js') =>
  instrumentModule(code, { id, url: id }, async (specifier) => specifier);

describe('instrumentModule', () => {
  it('keeps a classic script strict, and runnable with nobody listening', async () => {
    const { code } = await instrument(`'use strict'\nvar strict = (function () { return !this })() // end`);
    const context = {};
    runInNewContext(code, context);
    assert.deepEqual(context, { strict: true });
  });

  it('passes any id as text', async () => {
    const id = `/"); throw 1; ("\\\`\${x}\n\u2028$&.js`;
    const calls = [];
    const probes = { start: (given) => calls.push(given), end: (given) => calls.push(given) };
    runInNewContext((await instrument('', id)).code, { [PROBES_GLOBAL]: probes });
    assert.deepEqual(calls, [id, id]);
  });

  it('takes a module whose only sign of being one is a top-level await', async () => {
    assert.match((await instrument('await 1;')).code, /start\(.*await 1;\n.*end\(/);
  });

  it('moves no line', async () => {
    const { code } = await instrument(`import '/b.js';\nimport('/c.js');\nexport const last = 1;`);
    assert.equal(code.split('\n')[2], 'export const last = 1;');
  });

  it('finds exports, and the dynamic imports that have a literal address', async () => {
    const source = `import '/b.js'; import('/b.js'); import("/c.js"); import(name); export default 1; export { x as y } from '/d.js';`;
    const { exports, dynamicImports } = await instrument(source);
    assert.deepEqual(exports.sort(), ['default', 'y']);
    assert.deepEqual(
      dynamicImports.map(({ id, alsoStatic }) => [id, alsoStatic]),
      [
        ['/b.js', true],
        ['/c.js', false],
      ],
    );
  });

  it('finds each name that one declaration exports', async () => {
    const { exports } = await instrument('export const { a: b } = x, c = f(1, 2), [d] = y;');
    assert.deepEqual(exports, ['b', 'c', 'd']);
  });

  it('shows what a module imports, and wraps the calls that may subscribe, all of which can be taken out again', async () => {
    const source = `import { watch as see, ref } from '/vue.js'; import * as Bus from '/bus.js'; import data from '/a.json' with { type: 'json' }
      ref(0)
      see(data, () => Bus.on('x', see))`;
    const { code } = await instrument(source);
    assert.match(
      code,
      /ref\(0\)\s+__hotscope_callee\(see\)\(data, \(\) => __hotscope_callee\(Bus\)\.on\('x', see\)\)/,
    );
    assert.match(code, /import \* as __hotscope_import_2 from '\/a\.json' with \{ type: 'json' \}/);
    assert.ok(withoutImportProbes(code).includes(source));
    assert.doesNotMatch(withoutImportProbes(code), /__hotscope_(import|callee)/);
  });

  it('leaves alone what it cannot parse', async () => {
    assert.equal(await instrument('const = 1'), undefined);
  });
});
