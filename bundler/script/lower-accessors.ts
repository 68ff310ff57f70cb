import MagicString from 'magic-string';
import { Visitor } from 'oxc-parser';
import { parse } from './parse.ts';

/**
 * Spells each `accessor` out as a getter, a setter and a private field, on the same line.
 * TypeScript does so under experimental decorators, and swc leaves the keyword for the browser to choke on.
 */
export function lowerAccessors(source: string, lang: 'jsx' | 'ts' | 'tsx'): string {
  const text = new MagicString(source);
  new Visitor({
    AccessorProperty({ key, computed, static: isStatic }) {
      if (computed) return;
      const name = source.slice(key.start, key.end);
      const field = `#accessor${key.start}`;
      const modifier = isStatic ? 'static ' : '';
      text.update(
        source.lastIndexOf('accessor', key.start - 1),
        key.end,
        `get ${name}() { return this.${field}; } ${modifier}set ${name}(value) { this.${field} = value; } ${modifier}${field}`,
      );
    },
  }).visit(parse(source, lang).program);
  return text.toString();
}
