import { expect } from 'chai';
import { findImportLine } from '../../runtime/analysis/import-line.ts';

const SOURCE = [
  "// import './store'",
  "import type { Store } from './store'",
  'import {',
  '  a,',
  '  b,',
  "} from './store'",
  "import '../theme.css?inline';",
  'export * from "@/ui/button.js";',
  "import { cn } from '$lib/utils';",
  "const page = () => import(/* webpackChunkName: 'x' */ './pages/about.vue');",
  "const legacy = require('~/old/legacy');",
  "import one from '@a/twin';",
  "import two from '@b/twin';",
];

describe('the line of an import', () => {
  const find = (imported, lineEnd = '\n') =>
    findImportLine(SOURCE.join(lineEnd), '/src/app/main.ts', imported);

  it('is found for each way to write one', () => {
    const lines = {
      '/src/app/store/index.ts': 3,
      '/src/theme.css?inline': 7,
      '/src/ui/button.ts': 8,
      '/src/lib/utils.js': 9,
      '/src/app/pages/about.vue': 10,
      '/src/old/legacy.cjs': 11,
    };
    for (const lineEnd of ['\n', '\r\n', '\r'])
      expect(Object.keys(lines).map((id) => find(id, lineEnd)?.line)).to.deep.equal(Object.values(lines));
    expect(find('/src/app/store.ts').text).to.equal("import { a, b, } from './store'");
  });

  it('is not guessed', () => {
    expect(['/src/store.ts', '/src/x/twin.ts'].map((id) => find(id))).to.deep.equal([undefined, undefined]);
  });
});
