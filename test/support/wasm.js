const section = (id, ...bytes) => [id, bytes.length, ...bytes];
const name = (text) => [text.length, ...Buffer.from(text)];

/** A WebAssembly module: `f(n)` is `double(n) + 1`, with `double` imported from `from`, and `answer` is 42. */
export function wasmModule(from = './double.js') {
  return Buffer.from([
    ...Buffer.from('\0asm\x01\0\0\0'),
    ...section(1, 1, 0x60, 1, 0x7f, 1, 0x7f),
    ...section(2, 1, ...name(from), ...name('double'), 0, 0),
    ...section(3, 1, 0),
    ...section(6, 1, 0x7f, 0, 0x41, 42, 0x0b),
    ...section(7, 2, ...name('f'), 0, 1, ...name('answer'), 3, 0),
    ...section(10, 1, 9, 0, 0x20, 0, 0x10, 0, 0x41, 1, 0x6a, 0x0b),
  ]);
}
