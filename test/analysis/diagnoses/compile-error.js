import { expect } from 'chai';
import { diagnose } from '../../support/diagnosed.js';

describe('compile-error', () => {
  it('quotes the compiler', () => {
    expect(diagnose({ info: { compileError: '/a.js:1 Unexpected token' } })[0].message).to.include(
      '/a.js:1 Unexpected token',
    );
  });
});
