import { expect } from 'chai';
import { Changes } from '../../../runtime/adapters/vite/changes.ts';
import { ServerGraph } from '../../../runtime/adapters/vite/server-graph.ts';

describe('an update that nothing announced, just after a save that led to none', () => {
  function changeFor(saved, accepted) {
    const server = new ServerGraph();
    for (const [id, imports] of Object.entries({ '/page.js': ['/data.js'], '/data.js': [], '/other.js': [] }))
      server.put({ id, url: id, kind: 'app', imports });
    const modules = { server, idOf: (url) => url, rename() {} };
    const changes = new Changes({ modules, saves: { last: { id: saved }, isJustNow: true } }, false);
    return changes.unannounced({ type: 'update', updates: [{ acceptedPath: accepted, timestamp: 1 }] });
  }

  it('is for that file if it leads to the updated module', () => {
    expect(changeFor('/data.js', '/page.js').changed).to.deep.equal(['/data.js']);
  });

  it('is otherwise for the module that it names', () => {
    const { changed, save } = changeFor('/other.js', '/page.js');
    expect([changed, save]).to.deep.equal([['/page.js'], undefined]);
  });
});
