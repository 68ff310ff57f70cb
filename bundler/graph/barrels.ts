import { contentHash } from '../../common/node/hash.ts';
import { SLICE_QUERY } from '../../runtime/modules/loader/resolve.ts';
import type { Compiled, Exports, Imported, Target } from '../compiled.ts';
import type { Resolver } from '../files/resolver.ts';

const quote = JSON.stringify;
const LONGEST_SLICE_NAME = 60;

/** A compiled ES module, with its static imports in order. One that does not resolve has no target. */
interface Barrel {
  id: string;
  exports: Exports;
  imports: Map<string, Target | undefined>;
  /** The specifiers that it imports without any name. */
  bare: Set<string>;
}

/**
 * Leaves out the unused modules behind the index of a package with `sideEffects: false`. The importer is linked to
 * a slice: a module that passes on only the names that it reads. A slice depends on nothing else in the app,
 * so a save needs no analysis of the whole, and a deploy changes no other module's hash.
 */
export class Barrels {
  private readonly compiled = new Map<string, Promise<Compiled>>();
  private readonly untaken = new Map<string, Promise<Compiled>>();
  private readonly barrels = new Map<string, Promise<Barrel | undefined>>();

  constructor(
    private readonly resolver: Resolver,
    private readonly compile: (target: Target) => Promise<Compiled>,
  ) {}

  /** What to link in place of a pure module, for an importer that reads these names. */
  async narrow(target: Target, reads: string[]): Promise<Target> {
    const names = [...new Set(reads)].sort();
    const { exports } = (await this.peek(target)) ?? {};
    // Most modules are no barrels, and are seen to be none without resolving their imports.
    if (
      !exports ||
      exports.origins.some(([name, origin]) => typeof origin === 'string' && names.includes(name))
    )
      return target;

    const barrel = (await this.open(target)) as Barrel;
    const statements = new Map([...barrel.imports].map(([specifier]) => [specifier, [] as string[]]));
    for (const name of names) {
      const origin = await this.originOf(barrel, name);
      if (!origin) return target;
      const [specifier, imported] = origin;
      const what =
        imported === undefined ? `* as ${quote(name)}` : `{ ${quote(imported)} as ${quote(name)} }`;
      statements.get(specifier)?.push(`export ${what} from ${quote(specifier)};\n`);
    }
    const source = [...statements]
      .map(
        ([specifier, own]) =>
          own.join('') || (isOptional(barrel, specifier) ? '' : `import ${quote(specifier)};\n`),
      )
      .join('');
    return { id: target.id + SLICE_QUERY + nameFor(names), file: target.file, slice: { of: target, source } };
  }

  /** What looking into a module has compiled already. It is given out once, since the file may change. */
  take(id: string): Promise<Compiled> | undefined {
    const compiled = this.untaken.get(id);
    this.untaken.delete(id);
    return compiled;
  }

  forget(): void {
    for (const known of [this.compiled, this.untaken, this.barrels]) known.clear();
  }

  private async originOf(barrel: Barrel, name: string): Promise<Imported | undefined> {
    const origin = barrel.exports.origins.find(([exported]) => exported === name)?.[1];
    if (origin !== undefined || name === 'default') return origin as Imported | undefined;
    const { stars } = barrel.exports;
    const offers = await Promise.all(
      stars.map((star) => this.offers(barrel.imports.get(star), name, new Set([barrel.id]))),
    );
    const [only, another] = stars.filter((_, index) => offers[index]);
    // The loader knows what to make of a name that comes from several.
    return only !== undefined && another === undefined ? [only, name] : undefined;
  }

  private async offers(target: Target | undefined, name: string, asked: Set<string>): Promise<boolean> {
    if (!target || asked.has(target.id)) return false;
    asked.add(target.id);
    const { exports } = (await this.peek(target)) ?? {};
    if (!exports) return false;
    if (exports.origins.some(([exported]) => exported === name)) return true;
    for (const star of exports.stars) {
      if (await this.offers((await this.open(target))?.imports.get(star), name, asked)) return true;
    }
    return false;
  }

  /** Undefined if it does not compile, which the graph reports if the module turns out to be needed. */
  private peek(target: Target): Promise<Compiled | undefined> {
    if (!this.compiled.has(target.id)) {
      const compiled = this.compile(target);
      this.compiled.set(target.id, compiled);
      this.untaken.set(target.id, compiled);
    }
    return (this.compiled.get(target.id) as Promise<Compiled>).catch(() => undefined);
  }

  private open(target: Target): Promise<Barrel | undefined> {
    const resolveImports = ({ exports, requests }: Compiled): Barrel | undefined => {
      const imports = requests.filter(({ kind }) => kind === 'imports');
      return (
        exports && {
          id: target.id,
          exports,
          imports: new Map(imports.map(({ specifier }) => [specifier, this.resolve(specifier, target)])),
          bare: new Set(imports.filter(({ isBare }) => isBare).map(({ specifier }) => specifier)),
        }
      );
    };
    if (!this.barrels.has(target.id))
      this.barrels.set(
        target.id,
        this.peek(target).then((compiled) => compiled && resolveImports(compiled)),
      );
    return this.barrels.get(target.id) as Promise<Barrel | undefined>;
  }

  private resolve(specifier: string, { file }: Target): Target | undefined {
    try {
      return this.resolver.resolve(specifier, file ?? '', 'import');
    } catch {
      return undefined;
    }
  }
}

/** A barrel imports a stylesheet or a polyfill for its effect, whatever the package says. */
function isOptional({ imports, bare }: Barrel, specifier: string): boolean {
  return imports.get(specifier)?.isPure === true && !bare.has(specifier);
}

function nameFor(names: string[]): string {
  const listed = names.join();
  const isPlain = listed.length <= LONGEST_SLICE_NAME && names.every((name) => /^[\w$]+$/.test(name));
  return isPlain ? listed : contentHash(quote(names));
}
