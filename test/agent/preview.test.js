import { expect } from 'chai';
import sinon from 'sinon';
import { preview } from '../../runtime/agent/api/preview.ts';

const outline = (value) =>
  preview(value).map(({ depth, key, text }) => `${' '.repeat(depth)}${key}: ${text}`);

describe('preview', () => {
  it('outlines ordinary data', () => {
    expect(
      outline({ list: [1n, 'a'], map: new Map([['k', null]]), el: document.body, run() {} }),
    ).to.deep.equal([
      'data: Object',
      ' list: Array(2)',
      '  0: 1n',
      '  1: "a"',
      ' map: Map(1)',
      '  "k": null',
      ' el: <body>',
      ' run: ƒ run()',
    ]);
  });

  it('marks cycles, calls no getter, and survives a revoked proxy', () => {
    const get = sinon.stub().throws();
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const data = Object.defineProperty({ proxy }, 'trap', { get, enumerable: true });
    data.self = data;
    expect(outline(data).slice(1)).to.deep.equal([
      ' proxy: (cannot be read)',
      ' trap: (getter)',
      ' self: (circular)',
    ]);
    sinon.assert.notCalled(get);
  });

  it('stays small for 100 MB', () => {
    const row = new Array(1000).fill('cell');
    const data = {
      text: 'x'.repeat(1e8),
      bytes: new Uint8Array(1e8),
      sparse: new Array(1e8),
      grid: new Array(1000).fill(row),
    };
    expect(JSON.stringify(preview(data)).length).to.be.below(20_000);
    expect(outline(data)).to.include(' bytes: Uint8Array(100000000 bytes)');
  });
});
