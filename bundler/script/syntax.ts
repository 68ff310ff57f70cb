import type { Node } from 'oxc-parser';

// Questions about one node of a syntax tree.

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

export function isImportMetaUrl(node: Node | undefined): boolean {
  return (
    node?.type === 'MemberExpression' && node.object.type === 'MetaProperty' && isName(node.property, 'url')
  );
}

export function isWritten(node: Node, parent: Node): boolean {
  if (parent.type === 'AssignmentExpression') return parent.left === node;
  return (
    parent.type === 'UpdateExpression' || (parent.type === 'UnaryExpression' && parent.operator === 'delete')
  );
}

function propertyName(node: Node): string | undefined {
  if (node.type !== 'MemberExpression') return undefined;
  return node.computed ? literalText(node.property) : node.property.name;
}
