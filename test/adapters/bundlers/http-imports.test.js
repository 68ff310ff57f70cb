import { expect } from 'chai';
import sinon from 'sinon';
import { HttpImports } from '../../../runtime/adapters/bundlers/http-imports.ts';
import { natives } from '../../../runtime/agent/page/natives.ts';
import { until } from '../../support/until.js';

describe('HttpImports', () => {
  afterEach(() => sinon.restore());

  it('lists a request that had ended before it was told of it, and none for a file that the page had', async () => {
    const tables = {};
    const imports = new HttpImports({
      imports: { replaceRows: (table, rows) => (tables[table] = rows), changed() {} },
    });
    const [had, fetched] = ['../../support/until.js', '../../fixtures/blank/helper.js'].map(
      (path) => new URL(path, import.meta.url).href,
    );
    // The observer is given earlier timings in a later task.
    await until(() => imports.timings.size > 0);
    sinon.stub(natives, 'now').returns(performance.now() + 60_000);

    for (const url of [had, fetched]) await import(url).then(...imports.asked(url, '/main.js'));
    imports.report([]);
    expect(tables.requests.map(({ modules }) => modules)).to.deep.equal([['/test/fixtures/blank/helper.js']]);
  });
});
