import { expect } from 'chai';
import { refusedExports, refusedExportsInVite } from '../../runtime/libraries/react-refresh.ts';

function Button() {}
const memo = { $$typeof: Symbol.for('react.memo') };
const namesOf = (refused) => refused?.map(({ name }) => name);

describe('Fast Refresh in Vite', () => {
  const refused = (exports, ignored = []) => namesOf(refusedExportsInVite(Object.entries(exports), ignored));

  it('takes components, groups of them and constants', () => {
    expect(refused({ default: Button, memo, Tabs: { Button }, LIMIT: 3 })).to.equal(undefined);
  });

  it('refuses an export that is new on every run and is no component, unless a router looks after it', () => {
    class Store {
      save() {}
    }
    const context = { $$typeof: Symbol.for('react.context') };
    for (const [name, value] of Object.entries({ useTheme() {}, Store, context, items: [] })) {
      expect(refused({ Button, [name]: value })).to.eql([name]);
      expect(refused({ Button, [name]: value }, [name])).to.equal(undefined);
    }
  });

  it('refuses a module without exports', () => {
    expect(refused({})).to.eql([]);
  });
});

describe('Fast Refresh elsewhere', () => {
  const refused = (exports) => refusedExports(Object.entries(exports));

  it('refuses a constant beside a component, and has no say where there is no component', () => {
    expect(namesOf(refused({ Button, memo, LIMIT: 3 }))).to.eql(['LIMIT']);
    expect(refused({ LIMIT: 3, default: () => 1 })).to.eql([]);
  });

  it('refuses a component without a name', () => {
    expect(refused({ default: () => window.jsx('p') })).to.eql([{ name: 'default', flaw: 'unnamed' }]);
    expect(
      refused({
        default: function home() {
          return window.jsx('p');
        },
      })[0].flaw,
    ).to.equal('lower-case');
    expect(
      refused({
        default: function start(root) {
          root.render(window.jsx('p'));
        },
      }),
    ).to.eql([]);
  });
});
