import { expect } from 'chai';
import fc from 'fast-check';
import { LIMITS } from '../../runtime/model/limits.ts';
import { decodeRecording, encodeRecording } from '../../runtime/model/recording.ts';
import { restoreSnapshot, takeSnapshot } from '../../runtime/model/snapshot.ts';
import { corruptionsOf } from '../support/corrupt.js';
import { SEED } from '../support/graphs.js';
import { eventsOf, fold } from '../support/states.js';

const FRAMES = [
  {
    url: 'http://localhost/',
    snapshot: takeSnapshot(fold(eventsOf({ imports: { main: ['/café 😀.js'] } }))),
    attachments: [],
  },
];
const TEXT = encodeRecording(FRAMES, new Date(0));

function utf16(text, littleEndian) {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let index = 0; index < text.length; index++)
    view.setUint16(index * 2, text.charCodeAt(index), littleEndian);
  return view.buffer;
}

const refusalOf = (file) =>
  decodeRecording(file instanceof Blob ? file : new Blob([file])).then(
    () => 'opened',
    ({ message }) => message,
  );

describe('a recording', () => {
  const resaved = {
    'as exported': TEXT,
    'with a BOM': `\uFEFF${TEXT}`,
    'with CRLF': TEXT.replaceAll('\n', '\r\n'),
    'as UTF-16LE': utf16(`\uFEFF${TEXT}`, true),
    'as UTF-16BE': utf16(`\uFEFF${TEXT}`, false),
    'as UTF-16LE without a BOM': utf16(TEXT, true),
  };
  for (const [how, content] of Object.entries(resaved)) {
    it(`opens ${how}`, async () => {
      expect((await decodeRecording(new Blob([content]))).frames).to.deep.equal(FRAMES);
    });
  }

  const refused = {
    'It is empty': '',
    'not valid JSON': TEXT.slice(0, 200),
    'not a Hotscope recording': '{"log":{"version":"1.2"}}',
    'format version 3': TEXT.replace('"version": 2', '"version": 3'),
    'frames.0.snapshot.hold': TEXT.replace('"hold": "off"', '"hold": 7'),
    'is not valid UTF-8': Uint8Array.from(TEXT.replace('😀', ''), (char) => char.charCodeAt(0)),
    'holds no runtime': encodeRecording([], new Date(0)),
  };
  for (const [cause, content] of Object.entries(refused)) {
    it(`is refused with the cause: ${cause}`, async () => expect(await refusalOf(content)).to.contain(cause));
  }

  it('is refused unread if it is too large', async () => {
    const file = Object.defineProperties(new Blob(), {
      size: { value: LIMITS.recordingBytes + 1 },
      arrayBuffer: { value: null },
    });
    expect(await refusalOf(file)).to.contain('larger than 128 MiB');
  });

  it('either opens or gets a sentence, however it is damaged', async () => {
    const property = fc.asyncProperty(
      fc.oneof(corruptionsOf(JSON.parse(TEXT)), fc.uint8Array()),
      async (content) => {
        const outcome = await decodeRecording(new Blob([content])).catch((error) => error);
        if (outcome instanceof Error) expect(outcome.message).to.match(/^(It |Line \d|The file )/);
        else outcome.frames.forEach(({ snapshot }) => restoreSnapshot(snapshot));
      },
    );
    await fc.assert(property, { seed: SEED, numRuns: 400 });
  });
});
