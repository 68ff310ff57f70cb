import type {
  ExportAllDeclaration,
  ExportDefaultDeclaration,
  ExportNamedDeclaration,
  ImportDeclaration,
  ModuleExportName,
  Node,
  Program,
} from 'oxc-parser';
import type { Exports, Imported, Request } from '../../compiled.ts';
import { boundNames } from '../syntax.ts';
import { parenthesized, type Rewriting } from './rewriting.ts';

type Importing = ImportDeclaration | ExportNamedDeclaration | ExportAllDeclaration;

const COMMENTS_AND_SPACE = String.raw`(?:\s|/\*[^]*?\*/|//.*)*`;
const EXPORT_DEFAULT = new RegExp(`export${COMMENTS_AND_SPACE}default`, 'y');
const FUNCTION_KEYWORDS = new RegExp(`(?:async${COMMENTS_AND_SPACE})?function${COMMENTS_AND_SPACE}\\*?`, 'y');
const STEM = /([\w-]*)(\.\w+)?(\?\w+)?$/;

const quote = JSON.stringify;

/** Takes an ES module's import and export declarations out of its text, and turns them into a header of calls. */
export class DeclarationRewriter {
  /** The specifiers of its static imports, in order, each with where it is first written and the names taken from it. */
  readonly specifiers = new Map<string, Pick<Request, 'offset' | 'reads' | 'isBare'> & { names: string[] }>();
  readonly exports: Exports = { origins: [], stars: [] };
  private readonly statements: string[] = [];
  private readonly importedBindings = new Map<string, Imported>();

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
    const { origins, stars } = this.exports;
    // The loader tells bindings apart by their getters, so a second name for one refers to the first.
    const firstNames = new Map<string, string>();
    const entries = origins.map(([name, origin]) => {
      if (typeof origin !== 'string') return quote([name, ...origin]);
      const first = firstNames.get(origin);
      if (first !== undefined) return quote([name, '', first]);
      firstNames.set(origin, name);
      return `[${quote(name)}, () => ${origin}]`;
    });
    const starred = stars.length > 0 ? `, ${quote(stars)}` : '';
    return `${this.statements.join('')}${this.rewriting.context}.export([${entries}]${starred});`;
  }

  private noteDependencies(node: Node): void {
    if (!('source' in node) || !node.source) return;
    const specifier = specifierOf(node as Importing);
    if (!this.specifiers.has(specifier))
      this.specifiers.set(specifier, { offset: node.source.start, names: [], reads: [] });
  }

  private rewriteImport(node: ImportDeclaration): void {
    const specifier = specifierOf(node);
    if (node.specifiers.length === 0)
      Object.assign(this.specifiers.get(specifier) ?? {}, { isBare: true, reads: undefined });
    const named: [local: string, imported: string][] = [];
    for (const binding of node.specifiers) {
      const local = binding.local.name;
      if (binding.type === 'ImportNamespaceSpecifier') this.importNamespace(specifier, local);
      else named.push([local, binding.type === 'ImportSpecifier' ? nameOf(binding.imported) : 'default']);
    }
    if (named.length > 0) {
      const namespace = this.link(
        specifier,
        named.map(([, imported]) => imported),
      );
      for (const [local, imported] of named) {
        this.importedBindings.set(local, [specifier, imported]);
        this.redirect(
          local,
          namespace + (/^[a-z_$][\w$]*$/i.test(imported) ? `.${imported}` : `[${quote(imported)}]`),
        );
      }
    }
    this.remove(node);
  }

  private importNamespace(specifier: string, local: string): void {
    this.importedBindings.set(local, [specifier]);
    for (const { member } of this.rewriting.bindings.referencesTo(local))
      this.noteReads(specifier, member === undefined ? undefined : [member]);
    this.statements.push(`const ${local} = ${this.rewriting.context}.namespace(${quote(specifier)});`);
  }

  /** Each use of an import reads the namespace, which is what keeps the binding live. */
  private redirect(local: string, member: string): void {
    const { text, scan, bindings } = this.rewriting;
    for (const { node: reference } of bindings.referencesTo(local)) {
      const { start, end } = reference;
      let replacement = member;
      if (scan.shorthandStarts.has(start)) replacement = `${local}: ${member}`;
      // A plain call must not get the namespace as its `this`.
      else if (scan.callees.has(reference))
        replacement = parenthesized(this.rewriting, reference, `0, ${member}`);
      text.update(start, end, replacement, { storeName: true });
    }
  }

  private rewriteNamedExport(node: ExportNamedDeclaration): void {
    const { text } = this.rewriting;
    if (node.declaration) {
      for (const name of boundNames(node.declaration)) this.addExport(name, name);
      text.remove(node.start, node.declaration.start);
      return;
    }
    const specifier = node.source && specifierOf(node);
    for (const binding of node.specifiers) {
      const [local, exported] = [nameOf(binding.local), nameOf(binding.exported)];
      const origin: Imported | undefined =
        specifier === null ? this.importedBindings.get(local) : [specifier, local];
      this.addExport(exported, origin ?? local);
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
    if (node.exported) this.addExport(nameOf(node.exported), [specifierOf(node)]);
    else this.exports.stars.push(specifierOf(node));
    this.noteReads(specifierOf(node), undefined);
    this.remove(node);
  }

  private rewriteDefaultExport({ start, end, declaration }: ExportDefaultDeclaration): void {
    const { text, context } = this.rewriting;
    const keywordsEnd = endOfMatch(EXPORT_DEFAULT, text.original, start);
    const isDeclaration =
      declaration.type === 'FunctionDeclaration' || declaration.type === 'ClassDeclaration';
    const ownName = isDeclaration ? declaration.id?.name : undefined;
    const local = ownName ?? `${context}_default`;
    this.addExport('default', local);

    if (ownName !== undefined) {
      text.remove(start, keywordsEnd);
    } else if (declaration.type === 'FunctionDeclaration') {
      text.remove(start, keywordsEnd);
      text.appendLeft(endOfMatch(FUNCTION_KEYWORDS, text.original, declaration.start), ` ${local}`);
      // It needs a name to be hoisted by, but must be called "default".
      this.statements.push(`globalThis.Object.defineProperty(${local}, "name", { value: "default" });`);
    } else {
      // Passing through a property gives an anonymous function or class the name "default".
      text.update(start, keywordsEnd, `const ${local} = { default:`);
      if (text.original[end - 1] === ';') text.update(end - 1, end, ' }.default;');
      else text.prependRight(end, ' }.default;');
    }
  }

  private addExport(name: string, origin: string | Imported): void {
    this.exports.origins.push([name, origin]);
    if (typeof origin !== 'string' && origin[1] === undefined) this.noteReads(origin[0], undefined);
  }

  private noteReads(specifier: string, names: string[] | undefined): void {
    const request = this.specifiers.get(specifier);
    if (request && !names) request.reads = undefined;
    else request?.reads?.push(...(names ?? []));
  }

  /** Declares a constant for the exports of `specifier`, and returns its name. */
  private link(specifier: string, names: string[]): string {
    const { context, mode } = this.rewriting;
    this.specifiers.get(specifier)?.names.push(...names);
    this.noteReads(specifier, names);
    const checked = mode === 'development' && names.length > 0 ? `, ${quote(names)}` : '';
    const stem = STEM.exec(specifier.slice(specifier.lastIndexOf('/') + 1))?.[1]?.replaceAll('-', '_');
    const name = `${context}${this.statements.length}_${stem}`;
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
