import { expect } from 'chai';
import { DIAGNOSES } from '../../runtime/analysis/diagnoses/index.ts';

const codes = DIAGNOSES.map(({ code }) => code);

// Each has a test of its name. They share one page, which loads faster than a page each.
for (const code of codes) await import(`./diagnoses/${code}.js`);

describe('the manual of problems', () => {
  it('has a heading for each code, and no other', async () => {
    const manual = await (await fetch('/docs/problems.md')).text();
    expect([...manual.matchAll(/^### (.*)$/gm)].map(([, heading]) => heading)).to.have.members(codes);
  });
});
