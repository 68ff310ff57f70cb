import { expect } from 'chai';
import { diagnose, VITE } from '../../support/diagnosed.js';

describe('socket-refused', () => {
  it("tells a refusal from no answer, and names the runtime's own setting", () => {
    const fact = { kind: 'socket-refused', url: 'ws://a/', codeFrom: 'http://a' };
    const [[refused], [pending]] = [false, true].map((each) =>
      diagnose({ info: VITE, facts: [{ ...fact, pending: each }] }),
    );
    expect(refused.message).to.include('ws://a/ was refused');
    expect(pending.message).to.include('has not been answered');
    expect(refused.fix).to.include('server.hmr');
  });
});
