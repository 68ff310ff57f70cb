import type { Node } from 'oxc-parser';
import type { Mode } from './compiled.ts';

/** Whether `node` is the member expression `object.property`. */
export function isMember(node: Node, object: string, property: string): boolean {
  return propertyName(node) === property && node.type === 'MemberExpression' && isName(node.object, object);
}

export function isNodeEnv(node: Node): boolean {
  return (
    node.type === 'MemberExpression' &&
    propertyName(node) === 'NODE_ENV' &&
    isMember(node.object, 'process', 'env')
  );
}

export function isName(node: Node, name: string): boolean {
  return node.type === 'Identifier' && node.name === name;
}

/** The value of a string literal, or of a template with nothing in it to compute. */
export function literalText(node: Node | undefined): string | undefined {
  if (node?.type === 'Literal' && typeof node.value === 'string') return node.value;
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0)
    return node.quasis[0]?.value.cooked ?? undefined;
  return undefined;
}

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

function propertyName(node: Node): string | undefined {
  if (node.type !== 'MemberExpression') return undefined;
  return node.computed ? literalText(node.property) : node.property.name;
}
