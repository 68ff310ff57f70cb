const UTF_8 = new TextDecoder('utf-8', { fatal: true });

/**
 * Decodes a file as editors save it: UTF-8, or UTF-16 with or without a byte-order mark.
 * Anything else throws, because guessing a code page would change the text without a word.
 */
export function decodeText(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  if (encoding === 'utf-32') throw new Error('The file is saved as UTF-32. Save it as UTF-8.');
  try {
    return (encoding === 'utf-8' ? UTF_8 : new TextDecoder(encoding, { fatal: true })).decode(bytes);
  } catch {
    const [readable = ''] = new TextDecoder(encoding).decode(bytes).split('\uFFFD', 1);
    const line = readable.split('\n').length;
    throw new Error(`Line ${line} is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`);
  }
}

/** Source code and JSON start with an ASCII character, so its zero bytes give the encoding away. */
function detectEncoding([first, second, third, fourth]: Uint8Array): string {
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  if ((littleEndian && third === 0 && fourth === 0) || (first === 0 && second === 0)) return 'utf-32';
  if (littleEndian) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}
