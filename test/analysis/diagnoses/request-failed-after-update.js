import { expect } from 'chai';
import { found, update } from '../../support/diagnosed.js';

describe('request-failed-after-update', () => {
  it('is an error for code, and a warning for anything else', () => {
    const observed = [true, false].map((isCode) => ({
      kind: 'failed-request',
      url: `/${isCode}`,
      status: 404,
      isCode,
    }));
    expect(found({ updates: [update({ observed })] })).to.eql([
      'error request-failed-after-update',
      'warning request-failed-after-update',
    ]);
  });
});
