import type {
  ExportAllDeclaration,
  ExportDefaultDeclaration,
  ExportNamedDeclaration,
  ImportDeclaration,
  ModuleExportName,
  Node,
  Program,
} from 'oxc-parser';
import { parenthesized, type Rewriting } from './rewriting.ts';

type Importing = ImportDeclaration | ExportNamedDeclaration | ExportAllDeclaration;

const COMMENTS_AND_SPACE = String.raw`(?:\s|/\*[^]*?\*/|//.*)*`;
const EXPORT_DEFAULT = new RegExp(`export${COMMENTS_AND_SPACE}default`, 'y');
const FUNCTION_KEYWORDS = new RegExp(`(?:async${COMMENTS_AND_SPACE})?function${COMMENTS_AND_SPACE}\\*?`, 'y');

const quote = JSON.stringify;

/** Takes an ES module's import and export declarations out of its text, and turns them into a header of calls. */
export class DeclarationRewriter {
  /** The specifiers of its static imports, in order, each with where it is first written and the names taken from it. */
  readonly specifiers = new Map<string, { offset: number; names: string[] }>();
  readonly exports = { names: [] as string[], stars: [] as string[] };
  private readonly statements: string[] = [];
  private readonly exportEntries: string[] = [];
  private readonly importedBindings = new Map<string, { specifier: string; imported: string }>();
  /** Identifiers in `export { … }`, which go away with their declaration. */
  private readonly exportedLocals = new Set<number>();

  constructor(
    program: Program,
    private readonly rewriting: Rewriting,
  ) {
    const imports = program.body.filter((node) => node.type === 'ImportDeclaration');
    for (const node of program.body) this.noteDependencies(node);
    for (const node of imports) this.rewriteImport(node);
    for (const node of program.body) {
      if (node.type === 'ExportNamedDeclaration') this.rewriteNamedExport(node);
      else if (node.type === 'ExportAllDeclaration') this.rewriteStarExport(node);
      else if (node.type === 'ExportDefaultDeclaration') this.rewriteDefaultExport(node);
    }
  }

  get header(): string {
    const { context } = this.rewriting;
    return `${this.statements.join('')}${context}.export([${this.exportEntries}], ${quote(this.exports.stars)});`;
  }

  private noteDependencies(node: Node): void {
    if (node.type === 'ExportNamedDeclaration')
      node.specifiers.forEach(({ local }) => this.exportedLocals.add(local.start));
    if (!('source' in node) || !node.source) return;
    const specifier = specifierOf(node as Importing);
    if (!this.specifiers.has(specifier))
      this.specifiers.set(specifier, { offset: node.source.start, names: [] });
  }

  private rewriteImport(node: ImportDeclaration): void {
    const specifier = specifierOf(node);
    const named: [local: string, imported: string][] = [];
    for (const binding of node.specifiers) {
      const local = binding.local.name;
      if (binding.type === 'ImportNamespaceSpecifier') this.link(specifier, [], local);
      else named.push([local, binding.type === 'ImportSpecifier' ? nameOf(binding.imported) : 'default']);
    }
    if (named.length > 0) {
      const namespace = this.link(
        specifier,
        named.map(([, imported]) => imported),
      );
      for (const [local, imported] of named) {
        this.importedBindings.set(local, { specifier, imported });
        this.redirect(
          local,
          namespace + (/^[a-z_$][\w$]*$/i.test(imported) ? `.${imported}` : `[${quote(imported)}]`),
        );
      }
    }
    this.remove(node);
  }

  /** Each use of an import reads the namespace, which is what keeps the binding live. */
  private redirect(local: string, member: string): void {
    const { text, scan, bindings } = this.rewriting;
    for (const reference of bindings.referencesTo(local)) {
      const { start, end } = reference;
      if (this.exportedLocals.has(start)) continue;
      let replacement = member;
      if (scan.shorthandStarts.has(start)) replacement = `${local}: ${member}`;
      // A plain call must not get the namespace as its `this`.
      else if (scan.callees.has(reference))
        replacement = parenthesized(this.rewriting, reference, `0, ${member}`);
      text.update(start, end, replacement, { storeName: true });
    }
  }

  private rewriteNamedExport(node: ExportNamedDeclaration): void {
    const { text, bindings } = this.rewriting;
    if (node.declaration) {
      for (const name of bindings.declaredBy(node.declaration)) this.exportLocal(name, name);
      text.remove(node.start, node.declaration.start);
      return;
    }
    const specifier = node.source && specifierOf(node);
    for (const binding of node.specifiers) {
      const [local, exported] = [nameOf(binding.local), nameOf(binding.exported)];
      const origin = specifier === null ? this.importedBindings.get(local) : { specifier, imported: local };
      if (origin) this.addExport(exported, `${quote(origin.specifier)}, ${quote(origin.imported)}`);
      else this.exportLocal(exported, local);
    }
    if (specifier !== null) {
      this.link(
        specifier,
        node.specifiers.map(({ local }) => nameOf(local)),
      );
    }
    this.remove(node);
  }

  private rewriteStarExport(node: ExportAllDeclaration): void {
    if (node.exported) this.exportLocal(nameOf(node.exported), this.link(specifierOf(node), []));
    else this.exports.stars.push(specifierOf(node));
    this.remove(node);
  }

  private rewriteDefaultExport({ start, end, declaration }: ExportDefaultDeclaration): void {
    const { text, context } = this.rewriting;
    const keywordsEnd = endOfMatch(EXPORT_DEFAULT, text.original, start);
    const isDeclaration =
      declaration.type === 'FunctionDeclaration' || declaration.type === 'ClassDeclaration';
    const ownName = isDeclaration ? declaration.id?.name : undefined;
    const local = ownName ?? `${context}_default`;
    this.exportLocal('default', local);

    if (ownName !== undefined) {
      text.remove(start, keywordsEnd);
    } else if (declaration.type === 'FunctionDeclaration') {
      text.remove(start, keywordsEnd);
      text.appendLeft(endOfMatch(FUNCTION_KEYWORDS, text.original, declaration.start), ` ${local}`);
      this.statements.push(`${context}.nameDefault(${local});`);
    } else {
      // Passing through a property gives an anonymous function or class the name "default".
      text.update(start, keywordsEnd, `const ${local} = { default:`);
      if (text.original[end - 1] === ';') text.update(end - 1, end, ' }.default;');
      else text.prependRight(end, ' }.default;');
    }
  }

  private exportLocal(exported: string, local: string): void {
    this.addExport(exported, `() => ${local}`);
  }

  private addExport(name: string, origin: string): void {
    this.exports.names.push(name);
    this.exportEntries.push(`[${quote(name)}, ${origin}]`);
  }

  /** Declares a constant for the namespace of `specifier`, and returns its name. */
  private link(specifier: string, names: string[], constant?: string): string {
    const { context, mode } = this.rewriting;
    this.specifiers.get(specifier)?.names.push(...names);
    const checked = mode === 'development' && names.length > 0 ? `, ${quote(names)}` : '';
    const stem = /([\w-]*)(\.\w+)?(\?\w+)?$/.exec(specifier)?.[1]?.replaceAll('-', '_');
    const name = constant ?? `${context}${this.statements.length}_${stem}`;
    this.statements.push(`const ${name} = ${context}.link(${quote(specifier)}${checked});`);
    return name;
  }

  /** A semicolon keeps the statements on both sides apart, as the declaration did. */
  private remove({ start, end }: Node): void {
    this.rewriting.text.update(start, end, ';');
  }
}

function specifierOf({ source, attributes }: Importing): string {
  const asSheet = attributes.some(({ key, value }) => nameOf(key) === 'type' && value.value === 'css');
  return `${source?.value}${asSheet ? '?sheet' : ''}`;
}

function nameOf(name: ModuleExportName): string {
  return name.type === 'Literal' ? name.value : name.name;
}

function endOfMatch(sticky: RegExp, source: string, start: number): number {
  sticky.lastIndex = start;
  sticky.test(source);
  return sticky.lastIndex;
}
