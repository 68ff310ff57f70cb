import type { Node } from 'oxc-parser';
import type { Mode } from '../compiled.ts';
import { constantTest } from './constant-test.ts';
import { propertyName } from './syntax.ts';

/** Where in the program a node stands. */
export interface NodeContext {
  inFunction: boolean;
  /** In a `try`, or in a promise with a handler for its rejection. */
  guarded: boolean;
  /** In a branch that a constant, such as `process.env.NODE_ENV`, rules out. */
  dead: boolean;
}

export const TOP_LEVEL: NodeContext = { inFunction: false, guarded: false, dead: false };

/** The context of what `node` has under `key`. */
export function contextWithin(node: Node, key: string, context: NodeContext, mode: Mode): NodeContext {
  switch (node.type) {
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return context.inFunction ? context : { ...context, inFunction: true };
    case 'TryStatement':
      return key === 'block' && node.handler ? { ...context, guarded: true } : context;
    case 'CallExpression': {
      const method = key === 'callee' && propertyName(node.callee);
      const catches = method === 'catch' || (method === 'then' && node.arguments.length > 1);
      return catches ? { ...context, guarded: true } : context;
    }
    case 'IfStatement':
    case 'ConditionalExpression':
      return key !== 'test' && constantTest(node.test, mode) === (key === 'alternate')
        ? { ...context, dead: true }
        : context;
    case 'LogicalExpression':
      // Only `&&` and `||` test for truth.
      return key === 'right' &&
        node.operator !== '??' &&
        constantTest(node.left, mode) === (node.operator === '||')
        ? { ...context, dead: true }
        : context;
    default:
      return context;
  }
}
