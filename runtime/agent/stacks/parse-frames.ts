import { parseStack, type StackFrameLite } from 'error-stack-parser-es/lite';

const ADDRESS = /^\s*at (?:async )?(?:.*? \()?([a-z][\w+.-]*:\/\/.*):\d+:\d+\)?$/;

/** The library drops the parentheses from an address, which Next has in its layers and in route groups such as `(shop)`. */
export function parseFrames(stack: string): StackFrameLite[] {
  return parseStack(stack).map((frame) => {
    const hasLostSome = frame.raw && !frame.raw.includes(frame.file ?? '');
    return hasLostSome ? { ...frame, file: ADDRESS.exec(frame.raw ?? '')?.[1] ?? frame.file } : frame;
  });
}
