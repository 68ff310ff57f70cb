import { expect } from 'chai';
import { createTurbopackDetector } from '../../../runtime/adapters/turbopack/detector.ts';

const setters = () => [WeakMap.prototype.set, Map.prototype.set];

describe('a Turbopack that cannot be read', () => {
  afterEach(() => delete window.TURBOPACK_CHUNK_LISTS);

  async function probed(detector) {
    const [info, createAdapter] = await new Promise((resolve) =>
      detector.probe((...attached) => resolve(attached)),
    );
    expect([info.kind, createAdapter]).to.eql(['turbopack', undefined]);
    return info.unavailable.modules;
  }

  it('is named, and the built-ins are put back', async () => {
    const [detector, builtIns] = [createTurbopackDetector(), setters()];
    detector.watch(() => expect.fail('No module has run'));
    expect(setters()).to.eql(builtIns);
    window.TURBOPACK_CHUNK_LISTS = { push() {} };
    expect(setters()).not.to.eql(builtIns);

    expect(await probed(detector)).to.include('It reads the Turbopack of Next 15.5 and 16');
    expect(setters()).to.eql(builtIns);
  });

  it('says so if it was there before the agent', async () => {
    window.TURBOPACK_CHUNK_LISTS = { push() {} };
    const detector = createTurbopackDetector();
    detector.watch(() => expect.fail('No module has run'));
    expect(await probed(detector)).to.include('Reload the page');
  });
});
