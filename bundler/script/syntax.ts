import type { Node } from 'oxc-parser';

// Questions about one node of a syntax tree.

/** Whether `node` is the member expression `object.property`. */
export function isMember(node: Node, object: string, property: string): boolean {
  return propertyName(node) === property && node.type === 'MemberExpression' && isName(node.object, object);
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

/** Whether `node` is `import.meta.property`. */
export function isImportMeta(node: Node | undefined, property: string): boolean {
  return (
    node?.type === 'MemberExpression' &&
    node.object.type === 'MetaProperty' &&
    node.object.meta.name === 'import' &&
    propertyName(node) === property
  );
}

/** Whether `node` is `new URL(…, import.meta.url)`. */
export function isModuleRelativeUrl(node: Node | undefined): boolean {
  return (
    node?.type === 'NewExpression' && isName(node.callee, 'URL') && isImportMeta(node.arguments[1], 'url')
  );
}

export function startsWorker(node: Node): boolean {
  if (node.type !== 'NewExpression') return false;
  const name = node.callee.type === 'Identifier' ? node.callee.name : propertyName(node.callee);
  return name === 'Worker' || name === 'SharedWorker';
}

export function isWritten(node: Node, parent: Node): boolean {
  if (parent.type === 'AssignmentExpression') return parent.left === node;
  return (
    parent.type === 'UpdateExpression' || (parent.type === 'UnaryExpression' && parent.operator === 'delete')
  );
}

export function propertyName(node: Node): string | undefined {
  if (node.type !== 'MemberExpression') return undefined;
  return node.computed ? literalText(node.property) : node.property.name;
}

/** The names that a pattern, or a declaration, binds. */
export function boundNames(node: Node | null): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id }) => boundNames(id));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
      return boundNames(node.id);
    case 'ArrayPattern':
      return node.elements.flatMap(boundNames);
    case 'ObjectPattern':
      return node.properties.flatMap((each) => boundNames(each.type === 'Property' ? each.value : each));
    case 'AssignmentPattern':
      return boundNames(node.left);
    case 'RestElement':
      return boundNames(node.argument);
    default:
      return [];
  }
}

/** What a node has under one of its `visitorKeys`. */
export function childAt(node: Node, key: string): Node | (Node | null)[] | null | undefined {
  return (node as unknown as Record<string, Node | (Node | null)[] | null>)[key];
}
