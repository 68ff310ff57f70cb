import { extname } from 'node:path';
import { decodeText } from '../../common/decode-text.ts';

/** Up to the name of the encoding, and that name. */
const DECLARATIONS: Record<string, RegExp> = {
  '.html': /^((?:<!--(?:(?!-->)[^])*-->|(?!<!--)[^])*?<meta\s[^>]*?charset\s*=\s*["']?\s*)([\w:.-]+)/i,
  '.css': /^(@charset ")([\w:.-]+)/,
};
/** Browsers look no further. */
const DECLARATION_BYTES = 1024;

/** A page or a stylesheet may say how it is encoded. The text then says UTF-8, which is what we write. */
export function decodeFile(file: string, bytes: Uint8Array): string {
  const declaration = DECLARATIONS[extname(file).toLowerCase()];
  if (!declaration) return decodeText(bytes);

  // A byte-order mark outranks the declaration, and in UTF-16 there is none to be seen here.
  const start = Buffer.from(bytes.subarray(0, DECLARATION_BYTES)).toString('latin1');
  const label = start.startsWith('\xef\xbb\xbf') ? undefined : declaration.exec(start)?.[2];
  const text =
    label === undefined || /^utf-?(8|16)/i.test(label) ? decodeText(bytes) : decodeAs(label, bytes);
  const head = text
    .slice(0, DECLARATION_BYTES)
    .replace(declaration, (all, before, name) => (/^utf-?8$/i.test(name) ? all : `${before}utf-8`));
  return head + text.slice(DECLARATION_BYTES);
}

function decodeAs(label: string, bytes: Uint8Array): string {
  try {
    const decoder = new TextDecoder(label, { fatal: true });
    // In one call, some releases of Node read windows-1252 as Latin-1, and lose the euro sign and the curly quotes.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw new Error(
      `The file says that it is in ${label}, and cannot be read as that. Save it as UTF-8, and say so.`,
    );
  }
}
