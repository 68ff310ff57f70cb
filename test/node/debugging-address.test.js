import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { parseDebuggingAddress } from '../../cli/arguments.ts';

describe('parseDebuggingAddress', () => {
  it('takes nothing, a port or an address on loopback', () => {
    assert.deepEqual(
      [true, 9333, 'localhost:9222', 'http://[::1]:9222', 'ws://127.0.0.1:9222/devtools/browser/x'].map(
        (given) => parseDebuggingAddress(given).host,
      ),
      ['127.0.0.1:9222', '127.0.0.1:9333', 'localhost:9222', '[::1]:9222', '127.0.0.1:9222'],
    );
  });

  it('refuses any other host, and what is no address', () => {
    for (const given of ['example.invalid:9222', '127.0.0.1.example.invalid:9222'])
      assert.throws(() => parseDebuggingAddress(given), /is not loopback/);
    for (const given of ['localhost', 99999, 'file:///x'])
      assert.throws(() => parseDebuggingAddress(given), /needs a port/);
  });
});
