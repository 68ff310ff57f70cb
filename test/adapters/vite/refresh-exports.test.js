import { expect } from 'chai';
import { whyRefreshInvalidates } from '../../../runtime/adapters/vite/refresh-exports.ts';

describe('whyRefreshInvalidates', () => {
  function Button() {}

  it('finds nothing wrong with components, groups of them and constants', () => {
    const memo = { $$typeof: Symbol.for('react.memo') };
    expect(whyRefreshInvalidates({ default: Button, memo, Tabs: { Button }, LIMIT: 3 })).to.equal(undefined);
  });

  it('names an export that is new on every run and is no component', () => {
    class Store {
      save() {}
    }
    const context = { $$typeof: Symbol.for('react.context') };
    for (const [name, value] of Object.entries({ useTheme() {}, Store, context, items: [] })) {
      expect(whyRefreshInvalidates({ Button, [name]: value })).to.equal(
        `its export “${name}” is not a component`,
      );
    }
  });

  it('knows that a module without exports is invalidated', () => {
    expect(whyRefreshInvalidates({})).to.equal('it exports nothing');
  });
});
