import { expect } from 'chai';
import { found } from '../../support/diagnosed.js';

describe('no-dev-client', () => {
  it('is a warning, since an app may check for updates by itself', () => {
    expect(found({ facts: [{ kind: 'no-connection' }] })).to.eql(['warning no-dev-client']);
  });
});
