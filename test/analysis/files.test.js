import { expect } from 'chai';
import { savedFilesOf } from '../../runtime/analysis/files.ts';
import { outlookOf } from '../../runtime/analysis/save-outlook.ts';
import { runtimeWith } from '../support/states.js';

const runtime = runtimeWith({
  imports: {
    main: ['card', 'sheet', 'page'],
    card: ['card?script', 'card?style'],
    'card?script': [],
    'card?style': [],
    sheet: [],
    page: [],
  },
  hot: { 'card?script': 'accept', 'card?style': 'accept', sheet: 'accept' },
  facts: {
    card: { isWrapper: true, watchedBy: ['sheet'] },
    'card?script': { partOf: 'card' },
    'card?style': { partOf: 'card' },
    page: { handledBy: { framework: 'Next', what: 'server-code' } },
  },
});

describe('a file that is several modules', () => {
  it('is predicted by its parts and its watchers, and not by its wrapper', () => {
    const { outcome, reruns } = outlookOf(runtime, ['card']);
    expect([outcome, reruns]).to.deep.equal(['hot', ['card?script', 'card?style', 'sheet']]);
  });

  it('is named once in a record, without what was only built from it', () => {
    expect(savedFilesOf(runtime, ['sheet', 'card?style', 'card?script'])).to.deep.equal(['card']);
    expect(savedFilesOf(runtime, ['sheet'])).to.deep.equal(['sheet']);
  });
});

describe('a file that a framework handles', () => {
  it('is hot whatever the graph says', () => {
    const { outcome, reruns, reason } = outlookOf(runtime, ['page']);
    expect([outcome, reruns]).to.deep.equal(['hot', []]);
    expect(reason).to.contain('Next runs the changed code on its server');
  });
});
