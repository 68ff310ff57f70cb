import { CompileError, placeAt } from '../compile-error.ts';

/** An expression with the value of a JSON file. */
export function jsonExpression(source: string): string {
  try {
    JSON.parse(source);
  } catch (error) {
    const { message } = error as Error;
    const offset = Number(/at position (\d+)/.exec(message)?.[1] ?? offsetOfFault(source));
    const reason = message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, '');
    throw new CompileError(`Invalid JSON: ${reason}`, placeAt(source, offset));
  }
  // As a literal, a key named __proto__ would set the prototype.
  return `JSON.parse(${JSON.stringify(source)})`;
}

/** For an unexpected token V8 gives no position, so look for the shortest start of the text that has one. */
function offsetOfFault(source: string): number {
  let [sound, faulty] = [0, source.length];
  while (faulty - sound > 1) {
    const middle = (sound + faulty) >> 1;
    if (hasUnexpectedToken(source.slice(0, middle))) faulty = middle;
    else sound = middle;
  }
  return sound;
}

function hasUnexpectedToken(json: string): boolean {
  try {
    JSON.parse(json);
    return false;
  } catch (error) {
    return (error as Error).message.startsWith('Unexpected token');
  }
}
