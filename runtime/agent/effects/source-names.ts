/** The names in one call, as the user wrote them. Each is a variable or a path of properties, and so safe as code. */
export interface WrittenCall {
  callee?: string;
  /** `timer` in `const timer = setInterval(…)`. */
  result?: string;
  /** `bus` in `bus.on(…)`. */
  receiver?: string;
  /** Up to the first argument that is neither a name nor a string. */
  args: (string | undefined)[];
}

const PATH = String.raw`(?<![\w$.])(?!this\b|new\b)[a-zA-Z_$][\w$]*(?:\.[\w$]+)*`;
const STRING = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`;
/** Up to a call, once the arguments of the calls before it in its chain are taken out. */
const ASSIGNED = new RegExp(String.raw`(${PATH})\s*(?::[^=;\n]+)?=\s*(?:new\s+)?(?:[\w$]+\s*[?!]?\.\s*)*$`);
const RECEIVER = new RegExp(String.raw`(${PATH})\s*[?!]?\.$`);
const ARGUMENT = new RegExp(String.raw`\s*(?:(${PATH})|${STRING})\s*(?:,|(?=\)))`, 'gy');
const CALL = /([\w$]+)(?:<[^()]*>)?\(/g;
const INNERMOST_ARGUMENTS = /\([^()]*\)/g;
/** How far a statement is read in each direction. */
const REACH = 500;

/** Reads names off the statement that started an effect, so that suggested code fits the user's file. */
export class SourceNames {
  constructor(
    /** Empty if the source map does not have it. */
    private readonly source: string,
    private readonly place: { line: number; column: number } | null,
    /** The names that `unused` has given, shared by all the code that is suggested for one file. */
    private readonly given: Set<string>,
  ) {}

  /** The call on this line that is nearest to the place, of a function or a method with one of these names. */
  call(...callees: string[]): WrittenCall {
    const { source, place } = this;
    const lines = source.split('\n', place?.line ?? 0);
    const line = lines.pop() ?? '';
    const distance = ({ index }: RegExpExecArray): number => Math.abs(index + 1 - (place?.column ?? 0));
    const [found] = [...line.matchAll(CALL)]
      .filter(([, name = '']) => callees.includes(name))
      .sort((a, b) => distance(a) - distance(b));
    if (!found) return { args: [] };

    const start = lines.reduce((sum, { length }) => sum + length + 1, found.index);
    const before = source.slice(Math.max(0, start - REACH), start);
    const after = source.slice(start + found[0].length, start + REACH);
    return {
      callee: found[1],
      result: ASSIGNED.exec(withoutArguments(before))?.[1],
      receiver: RECEIVER.exec(before)?.[1],
      args: [...after.matchAll(ARGUMENT)].map(([, name]) => name),
    };
  }

  /** `wanted`, with a number if the file has that word already. */
  unused(wanted: string): string {
    let name = wanted;
    for (let copy = 2; this.given.has(name) || this.has(new RegExp(`(?<![\\w$.])${name}\\b`)); copy++)
      name = wanted + copy;
    this.given.add(name);
    return name;
  }

  has(pattern: RegExp): boolean {
    return pattern.test(this.source);
  }
}

function withoutArguments(code: string): string {
  const shorter = code.replace(INNERMOST_ARGUMENTS, '');
  return shorter === code ? code : withoutArguments(shorter);
}
