import type { Node } from 'oxc-parser';
import type { Mode } from '../compiled.ts';
import { isMember, isNodeEnv, literalText } from './syntax.ts';

/** How a test of `process.env.NODE_ENV` or `module.hot` comes out; undefined if it depends on anything else. */
export function constantTest(node: Node, mode: Mode): boolean | undefined {
  if (mode === 'production' && isMember(node, 'module', 'hot')) return false;
  if (node.type === 'UnaryExpression' && node.operator === '!') {
    const operand = constantTest(node.argument, mode);
    return operand === undefined ? undefined : !operand;
  }
  if (node.type === 'LogicalExpression' && node.operator !== '??') {
    const decisive = node.operator === '||';
    const operands = [constantTest(node.left, mode), constantTest(node.right, mode)];
    if (operands.includes(decisive)) return decisive;
    return operands.includes(undefined) ? undefined : !decisive;
  }
  if (node.type === 'BinaryExpression' && /^[=!]==?$/.test(node.operator)) {
    const [variable, other] = isNodeEnv(node.left) ? [node.left, node.right] : [node.right, node.left];
    const compared = isNodeEnv(variable) ? literalText(other) : undefined;
    return compared === undefined ? undefined : (compared === mode) === node.operator.startsWith('=');
  }
  return undefined;
}
