/** The names in one call, as the user wrote them. Each is a variable or a path of properties, and so safe as code. */
export interface WrittenCall {
  /** `timer` in `const timer = setInterval(…)`. */
  result?: string;
  /** `bus` in `bus.on(…)`. */
  receiver?: string;
  /** Up to the first argument that is neither a name nor a string. */
  args: (string | undefined)[];
}

const PATH = String.raw`(?<![\w$.])(?!this\b|new\b)[a-zA-Z_$][\w$]*(?:\.[\w$]+)*`;
const STRING = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`;
const ASSIGNED = new RegExp(String.raw`(${PATH})\s*(?::[^=;]+)?=\s*(?:new\s+)?$`);
const RECEIVER = new RegExp(String.raw`(${PATH})[?!]?\.$`);
const ARGUMENT = new RegExp(String.raw`\s*(?:(${PATH})|${STRING})\s*(?:,|(?=\)))`, 'gy');

/** Reads names off the line that started an effect, so that suggested code fits the user's file. */
export class SourceNames {
  private readonly line: string;

  constructor(
    /** Empty if the source map does not have it. */
    private readonly source: string,
    private readonly place: { line: number; column: number } | null,
    /** The names that `unused` has given, shared by all the code that is suggested for one file. */
    private readonly given: Set<string>,
  ) {
    this.line = (place && source.split('\n', place.line)[place.line - 1]) ?? '';
  }

  /** The call of this function or method that is nearest to the place. */
  call(callee: string): WrittenCall {
    const { line, place } = this;
    const distance = ({ index }: RegExpExecArray): number => Math.abs(index + 1 - (place?.column ?? 0));
    const [found] = [...line.matchAll(/([\w$]+)(?:<[^()]*>)?\(/g)]
      .filter(([, name]) => name === callee)
      .sort((a, b) => distance(a) - distance(b));
    if (!found) return { args: [] };
    const before = line.slice(0, found.index);
    return {
      result: ASSIGNED.exec(before.replace(RECEIVER, ''))?.[1],
      receiver: RECEIVER.exec(before)?.[1],
      args: [...line.slice(found.index + found[0].length).matchAll(ARGUMENT)].map(([, name]) => name),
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
