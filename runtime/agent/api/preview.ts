import type { PreviewLine } from '../../model/records/module-details.ts';
import { mindsListing } from '../effects/object-walk.ts';

const MOST_LINES = 200;
const MOST_CHILDREN = 50;
const MOST_DEPTH = 4;
const LONGEST_TEXT = 200;

const GETTER = Symbol();

/** A bounded outline of any value. It calls no getter, so looking changes nothing. */
export function preview(value: unknown): PreviewLine[] {
  const lines: PreviewLine[] = [];
  const visit = (key: string, current: unknown, ancestors: unknown[]): void => {
    const line = { depth: ancestors.length, key: shorten(key), text: '(cannot be read)' };
    lines.push(line);
    try {
      line.text = ancestors.includes(current) ? '(circular)' : shorten(summarize(current));
      if (ancestors.includes(current) || ancestors.length === MOST_DEPTH) return;
      let shown = 0;
      for (const [childKey, child] of childrenOf(current)) {
        if (shown++ === MOST_CHILDREN || lines.length >= MOST_LINES) {
          lines.push({ depth: ancestors.length + 1, key: '…', text: '' });
          break;
        }
        visit(childKey, child, [...ancestors, current]);
      }
    } catch {
      // A proxy can throw at any look; its line says what could be read.
    }
  };
  visit('data', value, []);
  return lines;
}

function summarize(value: unknown): string {
  if (value === GETTER) return '(getter)';
  if (typeof value === 'string') return JSON.stringify(shorten(value));
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function')
    return `ƒ ${String(Object.getOwnPropertyDescriptor(value, 'name')?.value ?? '')}()`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Element) return `<${value.localName}>`;
  if (value instanceof Date) return Date.prototype.toString.call(value);

  const prototype = Object.getPrototypeOf(value) ?? {};
  const type = String(Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value?.name ?? 'Object');
  if (Array.isArray(value)) return `${type}(${value.length})`;
  if (value instanceof Map || value instanceof Set) return `${type}(${value.size})`;
  return isBinary(value) ? `${type}(${value.byteLength} bytes)` : type;
}

function* childrenOf(value: unknown): Generator<[string, unknown]> {
  if (typeof value !== 'object' || value === null || value instanceof Node || isBinary(value)) return;
  if (value instanceof Map) {
    for (const [key, item] of value) yield [summarize(key), item];
  } else if (value instanceof Set) {
    for (const item of value) yield ['', item];
  } else if (!mindsListing(value)) {
    // An array's own iterator is lazy, where a list of its keys could be as large as the array.
    for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
      const property = Object.getOwnPropertyDescriptor(value, key);
      yield [String(key), property?.get ? GETTER : property?.value];
    }
  }
}

function isBinary(value: object): value is ArrayBuffer | ArrayBufferView {
  return value instanceof ArrayBuffer || ArrayBuffer.isView(value);
}

function shorten(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
}
