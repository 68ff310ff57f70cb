import { expect } from 'chai';
import sinon from 'sinon';
import { CacheView } from '../../runtime/adapters/shared/cache-view.ts';

describe('CacheView', () => {
  let entries, store, host, view;
  beforeEach(() => {
    entries = [
      { hash: 'a', code: 'a', storedAt: 1 },
      { hash: 'b', code: 'é', storedAt: 1 },
      { hash: 'old', code: 'old', storedAt: 1 },
    ];
    store = {
      read: async (visit) => entries.forEach(visit),
      prepareCheck:
        async () =>
        ({ hash, code }) =>
          hash === 'old' ? undefined : hash === code,
    };
    host = { status: { notify: sinon.spy() }, imports: { replaceRows: sinon.spy() } };
    view = new CacheView(store, host);
  });

  async function rows() {
    await view.refresh();
    view.report(new Map(Object.entries({ a: '/a.js', b: '/b.js' })));
    return host.imports.replaceRows.lastCall.args[1].map(
      ({ module, size, verdict }) => `${module} ${size} ${verdict}`,
    );
  }

  it('keeps a verdict until the entry is written again, by this tab or another', async () => {
    await view.verify();
    expect(await rows()).to.eql(['/a.js 1 intact', '/b.js 2 poisoned', 'null 3 unchecked']);
    view.used(['a']);
    entries[1].storedAt = 2;
    expect(await rows()).to.eql(['/a.js 1 unchecked', '/b.js 2 unchecked', 'null 3 unchecked']);
  });

  it('says so while the database cannot be read, and keeps what it last saw', async () => {
    const seen = await rows();
    const read = sinon.stub(store, 'read').rejects(new Error('Closed'));
    expect(await rows()).to.eql(seen);
    expect(host.status.notify.lastCall.args[1].text).to.equal('The cache cannot be read: Error: Closed');
    read.restore();
    await rows();
    expect(host.status.notify.lastCall.args).to.eql(['cache', undefined]);
  });
});
