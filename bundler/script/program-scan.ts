import {
  type AwaitExpression,
  type CallExpression,
  type ImportExpression,
  type MemberExpression,
  type Node,
  type Program,
  visitorKeys,
} from 'oxc-parser';
import type { Mode } from '../compiled.ts';
import { DEEPEST_NESTING, LONGEST_CHAIN, tooDeep, tooLong } from '../limits.ts';
import { contextWithin, type NodeContext, TOP_LEVEL } from './branches.ts';
import { constantOf } from './constant-test.ts';
import {
  childAt,
  isMember,
  isModuleRelativeUrl,
  isName,
  isWritten,
  literalText,
  propertyName,
  startsWorker,
} from './syntax.ts';
import { findUnsupported, type Unsupported } from './unsupported.ts';

const GLOBALS = new Set(['module', 'exports', 'require', 'process', 'global']);
const STATEMENT_LISTS = new Set(['Program', 'BlockStatement', 'StaticBlock', 'SwitchCase']);

/** All that the compiler needs to find in a program, gathered in one walk. */
export class ProgramScan {
  hasModuleSyntax = false;
  hasTopLevelAwait = false;
  /** JSX or decorators, which a .js file may hold too. */
  needsTranspiling = false;
  isStrict = false;
  /** Those of `GLOBALS` that some identifier is called. */
  readonly mentionedGlobals = new Set<string>();
  readonly hotReads: { node: Node; module: Node }[] = [];
  /** The `module` of each `module.exports`. */
  readonly exportingModules: Node[] = [];
  readonly requires: { call: CallExpression; specifier: string; guarded: boolean }[] = [];
  readonly dynamicImports: ({ node: ImportExpression } & NodeContext)[] = [];
  readonly importMetas: Node[] = [];
  /** Whether `import.meta` may be asked for its `env`, other than on the way to one of the `constants`. */
  needsEnv = false;
  /** `root` is the `process` or the `import.meta` that it is read from. */
  readonly constants: { node: Node; root: Node; value: string | boolean }[] = [];
  /** The first argument of each `new URL('./file', import.meta.url)`. */
  readonly addresses: { node: Node; address: string; ofWorker: boolean }[] = [];
  readonly importedScripts: string[] = [];
  readonly unsupported: (Unsupported & { offset: number })[] = [];
  /** Where a top-level await that is rejected goes on. */
  readonly topLevelCatches: Node[] = [];
  /** The `module` of each assignment to `module.exports` or to a property of it. */
  readonly assigningModules: Node[] = [];
  readonly topLevelAwaits: AwaitExpression[] = [];
  /** Those that are plain names. */
  readonly callees = new Set<Node>();
  /** Offsets of shorthand properties, and of statements that a "(" would join to the line before. */
  readonly shorthandStarts = new Set<number>();
  readonly statementStarts = new Set<number>();

  constructor(
    private readonly code: string,
    program: Program,
    private readonly mode: Mode,
  ) {
    this.walk(program, program, TOP_LEVEL, 0, 0);
  }

  /** `chain` counts the operands to the right of `node`, which a reader does not see as levels. */
  private walk(node: Node, parent: Node, context: NodeContext, depth: number, chain: number): void {
    if (depth > DEEPEST_NESTING) throw tooDeep(this.code, node.start);
    if (chain >= LONGEST_CHAIN) throw tooLong(this.code, node.start);
    this.note(node, parent, context);
    const unsupported = context.dead ? undefined : findUnsupported(node, parent);
    if (unsupported) this.unsupported.push({ ...unsupported, offset: node.start });

    for (const key of visitorKeys[node.type] ?? []) {
      const value = childAt(node, key);
      if (!value) continue;
      const within = contextWithin(node, key, context, this.mode);
      if (Array.isArray(value)) {
        for (const child of value) if (child) this.walk(child, node, within, depth + 1, chain);
      } else if (key === 'left' && (node.type === 'BinaryExpression' || node.type === 'LogicalExpression')) {
        this.walk(value, node, within, depth, chain + 1);
      } else {
        this.walk(value, node, within, depth + 1, chain);
      }
    }
  }

  private note(node: Node, parent: Node, context: NodeContext): void {
    const { inFunction, dead } = context;
    switch (node.type) {
      case 'Identifier':
        if (GLOBALS.has(node.name)) this.mentionedGlobals.add(node.name);
        break;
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
      case 'MetaProperty':
        if (node.meta.name !== 'import') break;
        this.importMetas.push(node);
        this.needsEnv ||= (propertyName(parent) ?? 'env') === 'env' && this.constants.at(-1)?.root !== node;
        break;
      case 'ImportExpression':
        this.dynamicImports.push({ node, ...context });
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
      case 'CallExpression':
        if (node.callee.type === 'Identifier') this.callees.add(node.callee);
        if (!dead) this.noteCall(node, context);
        break;
      case 'TaggedTemplateExpression':
        this.callees.add(node.tag);
        break;
      case 'NewExpression': {
        const [first] = node.arguments;
        const address = isModuleRelativeUrl(node) && !dead ? literalText(first) : undefined;
        if (first && address) this.addresses.push({ node: first, address, ofWorker: startsWorker(parent) });
        break;
      }
      case 'MemberExpression':
        if (isMember(node, 'module', 'exports')) this.exportingModules.push(node.object);
        if (!isWritten(node, parent)) this.noteRead(node);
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

  private noteCall(call: CallExpression, { guarded }: NodeContext): void {
    const specifier = isName(call.callee, 'require') ? literalText(call.arguments[0]) : undefined;
    if (specifier !== undefined) this.requires.push({ call, specifier, guarded });
    if (isName(call.callee, 'importScripts') || isMember(call.callee, 'self', 'importScripts'))
      this.importedScripts.push(...call.arguments.flatMap((each) => literalText(each) ?? []));
  }

  private noteRead(node: MemberExpression): void {
    const { object } = node;
    if (isMember(node, 'module', 'hot')) this.hotReads.push({ node, module: object });
    const value = constantOf(node, this.mode);
    if (value !== undefined && 'object' in object) this.constants.push({ node, root: object.object, value });
  }
}
