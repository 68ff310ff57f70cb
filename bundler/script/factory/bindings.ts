import { type Node, type Program, visitorKeys } from 'oxc-parser';
import type { ProgramScan } from '../program-scan.ts';
import { boundNames, childAt, propertyName } from '../syntax.ts';

export interface Reference {
  node: Node;
  /** The `b` of `a.b`, where this is the `a`. */
  member?: string;
}

/** What a program's imports, and the globals that the compiler cares for, are used by. */
export interface Bindings {
  /** Whether this identifier refers to nothing that the program declares. */
  isFree(identifier: Node): boolean;
  usesFree(name: string): boolean;
  /** The uses of an import, apart from those in `export { … }`. */
  referencesTo(name: string): Reference[];
}

interface Scope {
  parent?: Scope;
  /** Whether a `var` stays in it. */
  holdsVars?: boolean;
  names?: Set<string>;
}

/** It follows only the few names that matter. A general scope analysis took a third of the time to compile a file. */
export function analyzeBindings(program: Program, { mentionedGlobals }: ProgramScan): Bindings {
  const imported = program.body.flatMap((node) =>
    node.type === 'ImportDeclaration' ? node.specifiers.map(({ local }) => local.name) : [],
  );
  if (imported.length + mentionedGlobals.size === 0) return UNUSED;
  const uses = new Map<string, Reference[]>([...imported, ...mentionedGlobals].map((name) => [name, []]));
  new UndeclaredNames(uses).collect(program);
  const globalUses = new Map(
    [...uses].filter(([name]) => mentionedGlobals.has(name) && !imported.includes(name)),
  );
  const free = new Set([...globalUses.values()].flat().map(({ node }) => node));
  return {
    isFree: (identifier) => free.has(identifier),
    usesFree: (name) => Boolean(globalUses.get(name)?.length),
    referencesTo: (name) => uses.get(name) ?? [],
  };
}

const UNUSED: Bindings = { isFree: () => false, usesFree: () => false, referencesTo: () => [] };

/** For CommonJS packages, which are large and have no imports to rename. */
export const UNANALYZED: Bindings = { isFree: () => true, usesFree: () => true, referencesTo: () => [] };

/** Fills `uses` with the identifiers of those names that no declaration, other than an import, stands above. */
class UndeclaredNames {
  /** The identifiers that declare are among them, and are then found to be declared. */
  private readonly candidates: (Reference & { name: string; scope: Scope })[] = [];

  constructor(private readonly uses: Map<string, Reference[]>) {}

  collect(program: Program): void {
    this.visitChildren(program, { holdsVars: true });
    for (const candidate of this.candidates) {
      let scope: Scope | undefined = candidate.scope;
      while (scope && !scope.names?.has(candidate.name)) scope = scope.parent;
      if (!scope) this.uses.get(candidate.name)?.push(candidate);
    }
  }

  private visit(node: Node | null, scope: Scope, member?: string): void {
    switch (node?.type) {
      case 'Identifier':
        if (this.uses.has(node.name)) this.candidates.push({ node, member, name: node.name, scope });
        return;
      case 'MemberExpression':
        this.visit(node.object, scope, propertyName(node));
        return this.visit(node.computed ? node.property : null, scope);
      case 'Property':
      case 'MethodDefinition':
      case 'PropertyDefinition':
        this.visit(node.computed ? node.key : null, scope);
        return this.visit(node.value, scope);
      case 'BinaryExpression':
      case 'LogicalExpression': {
        // In a loop, since a long sum is as deep as it is long.
        let left: Node = node;
        for (; left.type === node.type && 'right' in left; left = left.left) this.visit(left.right, scope);
        return this.visit(left, scope);
      }
      case 'LabeledStatement':
        return this.visit(node.body, scope);
      case 'ExportNamedDeclaration':
        return this.visit(node.declaration, scope);
      case 'VariableDeclaration': {
        let holder = scope;
        while (node.kind === 'var' && !holder.holdsVars && holder.parent) holder = holder.parent;
        this.declare(node, holder);
        return this.visitChildren(node, scope);
      }
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression': {
        // A parameter's default does not see what the body declares.
        const parameters: Scope = { parent: scope };
        this.declare(node.id, node.type === 'FunctionDeclaration' ? scope : parameters);
        for (const parameter of node.params) this.declare(parameter, parameters);
        for (const parameter of node.params) this.visit(parameter, parameters);
        return this.visit(node.body, { parent: parameters, holdsVars: true });
      }
      case 'ClassDeclaration':
        this.declare(node.id, scope);
        return this.visitChildren(node, scope);
      case 'ClassExpression':
      case 'CatchClause': {
        const own: Scope = { parent: scope };
        this.declare(node.type === 'CatchClause' ? node.param : node.id, own);
        return this.visitChildren(node, own);
      }
      case 'SwitchStatement': {
        const own: Scope = { parent: scope };
        this.visit(node.discriminant, scope);
        return node.cases.forEach((each) => this.visit(each, own));
      }
      case 'BlockStatement':
      case 'StaticBlock':
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
        return this.visitChildren(node, { parent: scope, holdsVars: node.type === 'StaticBlock' });
      case 'ImportDeclaration':
      case 'ExportAllDeclaration':
      case 'BreakStatement':
      case 'ContinueStatement':
      case 'MetaProperty':
      case undefined:
        return;
      default:
        return this.visitChildren(node as Node, scope);
    }
  }

  private visitChildren(node: Node, scope: Scope): void {
    for (const key of visitorKeys[node.type] ?? []) {
      const value = childAt(node, key);
      if (Array.isArray(value)) for (const child of value) this.visit(child, scope);
      else if (value) this.visit(value, scope);
    }
  }

  private declare(declaration: Node | null, scope: Scope): void {
    for (const name of boundNames(declaration))
      if (this.uses.has(name)) (scope.names ??= new Set()).add(name);
  }
}
