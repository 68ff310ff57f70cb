import {
  type AwaitExpression,
  type CallExpression,
  type ImportExpression,
  type Node,
  type Program,
  visitorKeys,
} from 'oxc-parser';
import type { Mode } from '../compiled.ts';
import { constantTest } from './constant-test.ts';
import { isImportMetaUrl, isMember, isName, isNodeEnv, isWritten, literalText } from './syntax.ts';

/** Where in the program a node stands. */
interface NodeContext {
  inFunction: boolean;
  inTry: boolean;
  /** In a branch that `process.env.NODE_ENV` or `module.hot` rules out. */
  dead: boolean;
}

/** All that the compiler needs to find in a program, gathered in one walk. */
export class ProgramScan {
  hasModuleSyntax = false;
  hasTopLevelAwait = false;
  /** JSX or decorators, which a .js file may hold too. */
  needsTranspiling = false;
  mentionsGlobal = false;
  isStrict = false;
  readonly hotReads: { node: Node; module: Node }[] = [];
  /** The `module` of each `module.exports`. */
  readonly exportingModules: Node[] = [];
  readonly requires: { call: CallExpression; specifier: string; inTry: boolean }[] = [];
  readonly dynamicImports: { node: ImportExpression; dead: boolean }[] = [];
  readonly importMetas: Node[] = [];
  /** The path of each `new URL('./file.ext', import.meta.url)`. */
  readonly assetPaths: { node: Node; path: string }[] = [];
  readonly nodeEnvReads: { node: Node; process: Node }[] = [];
  /** Where a top-level await that is rejected goes on. */
  readonly topLevelCatches: Node[] = [];
  /** The `module` of each assignment to `module.exports` or to a property of it. */
  readonly assigningModules: Node[] = [];
  readonly topLevelAwaits: AwaitExpression[] = [];
  readonly callees = new Set<Node>();
  /** Offsets of shorthand properties, and of statements that a "(" would join to the line before. */
  readonly shorthandStarts = new Set<number>();
  readonly statementStarts = new Set<number>();

  constructor(
    program: Program,
    private readonly mode: Mode,
  ) {
    this.walk(program, program, { inFunction: false, inTry: false, dead: false });
  }

  private walk(node: Node, parent: Node, context: NodeContext): void {
    this.note(node, parent, context);
    for (const key of visitorKeys[node.type] ?? []) {
      const value = (node as unknown as Record<string, Node | (Node | null)[] | null>)[key];
      if (!value) continue;
      const within = this.contextOf(node, key, context);
      if (!Array.isArray(value)) this.walk(value, node, within);
      else for (const child of value) if (child) this.walk(child, node, within);
    }
  }

  private contextOf(node: Node, key: string, context: NodeContext): NodeContext {
    switch (node.type) {
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return { ...context, inFunction: true };
      case 'TryStatement':
        return key === 'block' ? { ...context, inTry: true } : context;
      case 'IfStatement':
      case 'ConditionalExpression':
        return key !== 'test' && constantTest(node.test, this.mode) === (key === 'alternate')
          ? { ...context, dead: true }
          : context;
      case 'LogicalExpression':
        return key === 'right' && constantTest(node.left, this.mode) === (node.operator !== '&&')
          ? { ...context, dead: true }
          : context;
      default:
        return context;
    }
  }

  private note(node: Node, parent: Node, { inFunction, inTry, dead }: NodeContext): void {
    switch (node.type) {
      case 'ImportDeclaration':
      case 'ExportNamedDeclaration':
      case 'ExportDefaultDeclaration':
      case 'ExportAllDeclaration':
        this.hasModuleSyntax = true;
        break;
      case 'JSXElement':
      case 'JSXFragment':
      case 'Decorator':
      case 'AccessorProperty':
        this.needsTranspiling = true;
        break;
      case 'Identifier':
        this.mentionsGlobal ||= node.name === 'global';
        break;
      case 'MetaProperty':
        if (node.meta.name === 'import') this.importMetas.push(node);
        break;
      case 'ImportExpression':
        this.dynamicImports.push({ node, dead });
        break;
      case 'AwaitExpression':
        if (!inFunction) this.topLevelAwaits.push(node);
        this.hasTopLevelAwait ||= !inFunction;
        break;
      case 'CatchClause':
        if (!inFunction) this.topLevelCatches.push(node.body);
        break;
      case 'AssignmentExpression':
        for (const target of [node.left, 'object' in node.left ? node.left.object : node.left]) {
          if (isMember(target, 'module', 'exports') && 'object' in target)
            this.assigningModules.push(target.object);
        }
        break;
      case 'ForOfStatement':
        this.hasTopLevelAwait ||= node.await && !inFunction;
        break;
      case 'VariableDeclaration':
        this.hasTopLevelAwait ||= node.kind === 'await using' && !inFunction;
        break;
      case 'CallExpression': {
        this.callees.add(node.callee);
        const specifier =
          isName(node.callee, 'require') && !dead ? literalText(node.arguments[0]) : undefined;
        if (specifier !== undefined) this.requires.push({ call: node, specifier, inTry });
        break;
      }
      case 'TaggedTemplateExpression':
        this.callees.add(node.tag);
        break;
      case 'NewExpression': {
        const [first, base] = node.arguments;
        const path = isName(node.callee, 'URL') && isImportMetaUrl(base) ? literalText(first) : undefined;
        if (first && path !== undefined && /^[^:?#]+\.\w+(#.*)?$/.test(path))
          this.assetPaths.push({ node: first, path });
        break;
      }
      case 'MemberExpression':
        if (isMember(node, 'module', 'hot') && !isWritten(node, parent))
          this.hotReads.push({ node, module: node.object });
        if (isMember(node, 'module', 'exports')) this.exportingModules.push(node.object);
        if (isNodeEnv(node) && node.object.type === 'MemberExpression' && !isWritten(node, parent)) {
          this.nodeEnvReads.push({ node, process: node.object.object });
        }
        break;
      case 'Property':
        if (node.shorthand) this.shorthandStarts.add(node.start);
        break;
      case 'ExpressionStatement':
        this.isStrict ||= parent.type === 'Program' && 'directive' in node && node.directive === 'use strict';
        if (STATEMENT_LISTS.has(parent.type)) this.statementStarts.add(node.start);
        break;
    }
  }
}

const STATEMENT_LISTS = new Set(['Program', 'BlockStatement', 'StaticBlock', 'SwitchCase']);
