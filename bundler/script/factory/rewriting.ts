import type MagicString from 'magic-string';
import type { Node } from 'oxc-parser';
import type { Mode } from '../../compiled.ts';
import type { ProgramScan } from '../program-scan.ts';
import type { Bindings } from './bindings.ts';

/** One module's text while it is being rewritten, and what is known of it. */
export interface Rewriting {
  text: MagicString;
  scan: ProgramScan;
  bindings: Bindings;
  mode: Mode;
  inPackage: boolean;
  /** The name of the factory's `ModuleContext`. No name in the source starts with it. */
  context: string;
}

/** Where `node` starts a statement, a semicolon keeps the parentheses from becoming a call of the line before. */
export function parenthesized({ scan }: Rewriting, node: Node, expression: string): string {
  return `${scan.statementStarts.has(node.start) ? ';' : ''}(${expression})`;
}
