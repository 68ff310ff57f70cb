import type { Node } from 'oxc-parser';
import type { Mode } from '../compiled.ts';
import { isImportMeta, isMember, literalText, propertyName } from './syntax.ts';

/** What `import.meta.env` holds, besides `BASE_URL`. */
export function envOf(mode: Mode): Record<string, string | boolean> {
  return { DEV: mode === 'development', PROD: mode === 'production', MODE: mode, SSR: false };
}

/** The value of `process.env.NODE_ENV`, or of a key of `import.meta.env`; undefined for any other node. */
export function constantOf(node: Node, mode: Mode): string | boolean | undefined {
  if (node.type === 'ChainExpression') return constantOf(node.expression, mode);
  if (node.type !== 'MemberExpression' || node.object.type !== 'MemberExpression') return undefined;
  const name = propertyName(node) ?? '';
  if (name === 'NODE_ENV' && isMember(node.object, 'process', 'env')) return mode;
  return isImportMeta(node.object, 'env') && Object.hasOwn(envOf(mode), name) ? envOf(mode)[name] : undefined;
}

/** How a test of those constants or of `module.hot` comes out; undefined if it depends on anything else. */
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
    const value = constantOf(node.left, mode) ?? constantOf(node.right, mode);
    const compared = literalText(node.left) ?? literalText(node.right);
    if (typeof value !== 'string' || compared === undefined) return undefined;
    return (compared === value) === node.operator.startsWith('=');
  }
  const value = constantOf(node, mode);
  return value === undefined ? undefined : Boolean(value);
}
