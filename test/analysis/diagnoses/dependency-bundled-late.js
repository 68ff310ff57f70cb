import { expect } from 'chai';
import { diagnose, update } from '../../support/diagnosed.js';

describe('dependency-bundled-late', () => {
  it("offers code in which a package's name stays text", () => {
    const packages = ['chart.js', "a'] }; throw 1; //"];
    const [{ fix }] = diagnose({
      before: [update({ outcome: 'reload', changed: [], cause: { kind: 'dependencies-bundled', packages } })],
    });
    expect(new Function(`return { ${fix.split('\n')[1]} }`)()).to.eql({
      optimizeDeps: { include: packages },
    });
  });
});
