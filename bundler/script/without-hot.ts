import MagicString from 'magic-string';
import { analyzeBindings } from './factory/bindings.ts';
import { parse } from './parse.ts';
import { ProgramScan } from './program-scan.ts';

/** For a file that the browser runs as a module of its own: `module.hot` is undefined, as in a build. Columns stay. */
export function withoutHot({ source, lang }: { source: string; lang: 'jsx' | 'ts' | 'tsx' }): string {
  const { program } = parse(source, lang);
  const scan = new ProgramScan(source, program, 'development');
  const { isFree } = analyzeBindings(program, scan);
  const text = new MagicString(source);
  for (const { node, module } of scan.hotReads) {
    if (isFree(module)) text.update(node.start, node.end, 'undefined'.padEnd(node.end - node.start));
  }
  return text.toString();
}
