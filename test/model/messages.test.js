import { expect } from 'chai';
import fc from 'fast-check';
import { summarize } from '../../runtime/analysis/summary.ts';
import { decodeResult } from '../../runtime/model/commands.ts';
import { LIMITS } from '../../runtime/model/limits.ts';
import { decodeAgentMessage } from '../../runtime/model/messages.ts';
import { corruptionsOf } from '../support/corrupt.js';
import { SEED } from '../support/graphs.js';
import { eventsOf, fold } from '../support/states.js';

const MESSAGE = {
  type: 'events',
  events: eventsOf({ imports: { main: ['a'], a: [] }, overrides: { a: 'accept' } }),
};

describe('decodeAgentMessage', () => {
  it('passes a sound message whole', () => {
    expect(decodeAgentMessage(JSON.stringify(MESSAGE))).to.deep.equal({ ok: true, value: MESSAGE });
  });

  it('names what is wrong', () => {
    const problemOf = (text) => decodeAgentMessage(text).problem;
    expect(problemOf({ type: 'present' })).to.equal('it is not text');
    expect(problemOf('{')).to.equal('it is not JSON');
    expect(problemOf(' '.repeat(LIMITS.messageLength + 1))).to.contain('longer than');
    expect(problemOf(JSON.stringify(MESSAGE).replace('"runs":1', '"runs":"1"'))).to.contain(
      'events.1.rows.0.runs',
    );
  });

  it('lets nothing through that would break the reducer or the analysis', () => {
    const verdicts = new Set();
    const property = fc.property(fc.oneof(corruptionsOf(MESSAGE), fc.json()), (text) => {
      const { ok, value } = decodeAgentMessage(text);
      verdicts.add(ok);
      if (ok) fold(value.events ?? []).runtimes.forEach(summarize);
    });
    fc.assert(property, { seed: SEED, numRuns: 2000 });
    expect([...verdicts]).to.have.members([true, false]);
  });
});

describe('decodeResult', () => {
  it('refuses an answer of the wrong shape', () => {
    expect(decodeResult('read-source', 'code')).to.equal('code');
    expect(() => decodeResult('inspect', { data: '<img>' })).to.throw('malformed');
  });
});
