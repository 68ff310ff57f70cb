import { expect } from 'chai';
import { diagnose } from '../../support/diagnosed.js';

describe('shared-update-global', () => {
  it('has one fix for two entries, and another for two builds', () => {
    const fixFor = (sameBuild) =>
      diagnose({ facts: [{ kind: 'shared-update-global', name: 'hot', sameBuild }] })[0].fix;
    expect(fixFor(true)).to.include('runtimeChunk');
    expect(fixFor(false)).to.include('uniqueName');
  });
});
