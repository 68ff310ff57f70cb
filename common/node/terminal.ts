import { styleText } from 'node:util';

// eslint-disable-next-line no-control-regex -- finding them is the point
const CONTROL_CHARACTERS = /[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

/** File names, source lines and error messages are not ours, and must not drive the terminal. */
export function printable(text: string): string {
  return text.replace(CONTROL_CHARACTERS, (found) => `\\u{${found.charCodeAt(0).toString(16)}}`);
}

export function paint(style: 'red' | 'green' | 'yellow' | 'cyan' | 'dim' | 'bold', text: string): string {
  const coloured = process.stdout.isTTY && process.stdout.hasColors();
  return coloured ? styleText(style, printable(text)) : printable(text);
}
