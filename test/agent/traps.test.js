import { expect } from 'chai';
import sinon from 'sinon';
import { trapAssignment, trapRead } from '../../runtime/agent/page/traps.ts';

describe('a trap', () => {
  it('hears of an assignment to an heir, which makes the property that it would have made', () => {
    const [holder, heard] = [{}, sinon.spy()];
    const [heir, untrapped] = [Object.create(holder), {}];
    trapAssignment(holder, 'mark', heard);
    heir.mark = untrapped.mark = 1;
    sinon.assert.calledOnceWithExactly(heard, 1, heir);
    expect(Object.getOwnPropertyDescriptors(heir)).to.deep.equal(Object.getOwnPropertyDescriptors(untrapped));
  });

  it('reads as undefined, and is in no listing', () => {
    const [holder, heard] = [{}, sinon.spy()];
    trapRead(holder, 'mark', heard);
    const heir = Object.create(holder);
    const listed = [];
    for (const name in heir) listed.push(name);
    expect([heir.mark, listed, Object.keys(holder)]).to.deep.equal([undefined, [], []]);
    sinon.assert.calledOnceWithExactly(heard, heir);
  });

  it("leaves a property of the app's alone, whether that came before or after", () => {
    const [early, late] = [{ mark: 1 }, {}];
    const untraps = [early, late].map((holder) => trapAssignment(holder, 'mark', () => {}));
    late.mark = 2;
    for (const untrap of untraps) untrap();
    expect([early, late]).to.deep.equal([{ mark: 1 }, { mark: 2 }]);
  });

  it('keeps a fault of its listener from the app', () => {
    const warn = sinon.stub(console, 'warn');
    const holder = {};
    trapAssignment(holder, 'mark', sinon.stub().throws());
    holder.mark = 1;
    warn.restore();
    expect(holder.mark).to.equal(1);
  });
});
