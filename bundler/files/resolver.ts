import { existsSync, realpathSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { type NapiResolveOptions, ResolverFactory, type TsconfigCompilerOptions } from 'oxc-resolver';
import { builtFile } from '../../common/node/package-root.ts';
import { EXTENSIONS, isUrl } from '../../runtime/modules/loader/resolve.ts';
import type { Mode, Target } from '../compiled.ts';
import { FileStamps } from './file-stamps.ts';
import { PlainFolders } from './plain-folders.ts';
import { SideEffectFlags } from './side-effects.ts';
import { DiskSpelling, spellingHint } from './spelling.ts';
import { visibleFile } from './visible-file.ts';

export type ResolveAs = 'import' | 'require' | 'style' | 'address';

const VARIANT = /\?(url|raw|sheet|worker|worker&url)$/;
const RELATIVE_FILE = /^\.\.?\/[^?#]*[^?#./]$/;
const OWN_FOLDER = dirname(builtFile('hot.js'));

export function isPackageFile(file: string): boolean {
  return file.includes(`${sep}node_modules${sep}`);
}

/** Turns specifiers into files, and files into ids. */
export class Resolver {
  readonly root: string;
  /** The tsconfig files that have had a say so far, and the one that would if it existed. */
  readonly configFiles = new Set<string>();
  /** The package.json files that have had a say. An upgrade changes one, or puts another in its place. */
  readonly manifests = new FileStamps();
  private readonly notedPackages = new Set<string>();
  private readonly belowTsconfig = new Map<string, boolean>();
  private plainFolders = new PlainFolders();
  private readonly sideEffects = new SideEffectFlags();
  private readonly spelling: DiskSpelling;
  private readonly factories: Record<ResolveAs, ResolverFactory>;
  /** The file that has each shortened id. */
  private readonly usualIds = new Map<string, string>();

  constructor(root: string, mode: Mode) {
    // Only the native call expands Windows' short names, on which a watcher can abort Node.
    this.root = realpathSync.native(root);
    this.spelling = new DiskSpelling(this.root);
    this.configFiles.add(join(this.root, 'tsconfig.json'));
    const shared: NapiResolveOptions = {
      tsconfig: 'auto',
      aliasFields: [['browser']],
      mainFields: ['browser', 'module', 'main'],
      extensions: EXTENSIONS,
      extensionAlias: { '.js': ['.js', '.ts', '.tsx'], '.jsx': ['.jsx', '.tsx'], '.mjs': ['.mjs', '.mts'] },
      nodePath: false,
    };
    const conditionNames = ['browser', mode, 'module', 'import'];
    const forImport = new ResolverFactory({ ...shared, conditionNames });
    this.factories = {
      import: forImport,
      require: forImport.cloneWithOptions({
        ...shared,
        // Who requires a package expects what its CommonJS build exports.
        mainFields: ['browser', 'main', 'module'],
        conditionNames: ['browser', mode, 'module', 'require'],
      }),
      address: forImport.cloneWithOptions({ ...shared, conditionNames, preferRelative: true }),
      style: forImport.cloneWithOptions({
        tsconfig: 'auto',
        conditionNames: ['style', 'browser', mode],
        mainFields: ['style', 'main'],
        extensions: ['.css'],
        preferRelative: true,
      }),
    };
  }

  /** Throws an error that says what to do about it. */
  resolve(specifier: string, importer: string, as: ResolveAs): Target {
    if (as === 'style' || !RELATIVE_FILE.test(specifier) || isPackageFile(importer))
      return this.search(specifier, importer, as);
    const path = join(importer, '..', specifier);
    const file = this.plainFolders.find(path);
    if (file !== undefined) return { id: this.idOf(file), file, variant: undefined };
    const target = this.search(specifier, importer, as);
    // For its `moduleSuffixes`: a page's imports are resolved before any script is compiled.
    this.compilerOptionsFor(importer);
    if (target.file !== null && !isPackageFile(target.file))
      this.plainFolders.noteResolved(path, target.file);
    return target;
  }

  private search(specifier: string, importer: string, as: ResolveAs): Target {
    const variant = VARIANT.exec(specifier)?.[1] as Target['variant'];
    const path = specifier.replace(VARIANT, '');
    const fromRoot = path.startsWith('/');
    const {
      path: file,
      error = '',
      packageJsonPath,
    } = fromRoot
      ? this.factories[as].sync(this.root, `.${path}`)
      : this.factories[as].resolveFileSync(importer, path);
    if (packageJsonPath) this.manifests.add(packageJsonPath);
    if (packageJsonPath && !isPackageFile(packageJsonPath)) this.plainFolders.noteManifest(packageJsonPath);
    if (!/^[./]/.test(path) && !isPackageFile(importer))
      this.notePackage(packageNameIn(path), dirname(importer));

    if (file !== undefined && !file.includes('?')) {
      const target = this.targetOf(file, variant);
      if (packageJsonPath && isPackageFile(file))
        target.isPure = this.sideEffects.isPure(file, packageJsonPath);
      return target;
    }
    if (file !== undefined)
      throw new Error(`Cannot import '${specifier}': the queries that work are ?url, ?raw and ?worker.`);
    if (error.startsWith('Path is ignored')) return { id: '/node_modules/.empty.js', file: null };
    const published = as === 'style' ? undefined : this.publicFile(path);
    if (published) return this.targetOf(published, variant);
    if (fromRoot || path.startsWith('.') || as === 'address') {
      const expected = fromRoot ? join(this.root, path) : resolve(dirname(importer), path);
      if (error.startsWith('Cannot find') || error.includes('extension alias')) {
        throw new Error(
          `Cannot find ${as === 'address' ? `'${path}'` : `module '${specifier}'`}.${spellingHint(expected)}`,
        );
      }
    }
    throw new Error(explainFailure(specifier, error));
  }

  /** The file in public/ that a URL path from the root leads to. */
  publicFile(path: string): string | undefined {
    return visibleFile(join(this.root, 'public'), path);
  }

  targetOf(written: string, variant?: Target['variant']): Target {
    const file = isPackageFile(written) ? written : this.spelling.of(written);
    const target: Target = { id: this.idOf(file) + (variant ? `?${variant}` : ''), file, variant };
    // Git and editors mend the encoding of an accent by themselves.
    if (file !== written && file.normalize() !== written.normalize())
      target.misspelling = `The file is ${this.idOf(file)}, in another letter case. This works only on a disk that ignores case.`;
    return target;
  }

  idOf(file: string): string {
    // Our own helpers are a package to the app, even where Hotscope is a linked checkout.
    if (dirname(file) === OWN_FOLDER) return `/node_modules/hotscope/dist/${basename(file)}`;
    if (file.startsWith(this.root + sep)) return file.slice(this.root.length).replaceAll(sep, '/');
    const path = relative(this.root, file).replaceAll(sep, '/');
    // A package that is installed above the root, as in a workspace, keeps its usual id unless that is taken.
    const usual = /^\.\.\/(?:.*?\/)??(node_modules\/.*)/.exec(path)?.[1];
    if (usual === undefined) return `/${path}`;
    const inRoot = join(this.root, usual);
    if (!this.usualIds.has(usual))
      this.usualIds.set(usual, existsSync(inRoot) ? realpathSync.native(inRoot) : file);
    return `/${this.usualIds.get(usual) === file ? usual : path}`;
  }

  /** Undefined if no tsconfig.json covers the file. */
  compilerOptionsFor(file: string): TsconfigCompilerOptions | undefined {
    if (!this.isBelowTsconfig(dirname(file))) return undefined;
    const found = this.factories.import.findTsconfigSync(file);
    for (const config of found?.tsconfigFilePaths ?? []) this.configFiles.add(config);
    const options = found?.tsconfig.compilerOptions;
    if (options?.moduleSuffixes) this.plainFolders.redirects = true;
    return options;
  }

  /** Call it when `manifests` have changed, and then resolve everything again. */
  forgetPackages(): void {
    for (const known of [this.manifests, this.notedPackages, this.sideEffects, this.usualIds]) known.clear();
    this.plainFolders = new PlainFolders();
  }

  /** Call it when files may have come or gone. */
  forgetFileSystem(): void {
    this.factories.import.clearCache();
    this.spelling.forget();
    this.belowTsconfig.clear();
    this.plainFolders.forget();
  }

  /** It spares an app without one a search for each of its files. */
  private isBelowTsconfig(folder: string): boolean {
    const isBelow =
      this.belowTsconfig.get(folder) ??
      (existsSync(join(folder, 'tsconfig.json')) ||
        (dirname(folder) !== folder && this.isBelowTsconfig(dirname(folder))));
    this.belowTsconfig.set(folder, isBelow);
    return isBelow;
  }

  /** Each place where it could be installed. pnpm upgrades by turning a link, and leaves the old files as they are. */
  private notePackage(name: string, folder: string): void {
    const key = `${folder}\0${name}`;
    if (this.notedPackages.has(key)) return;
    this.notedPackages.add(key);
    if (existsSync(join(folder, 'node_modules')))
      this.manifests.add(join(folder, 'node_modules', name, 'package.json'));
    if (dirname(folder) !== folder) this.notePackage(name, dirname(folder));
  }
}

function explainFailure(specifier: string, error: string): string {
  if (isUrl(specifier))
    return `Cannot import '${specifier}' statically. Load an address with await import(), or install its package.`;
  if (!error.startsWith('Cannot find')) return `Cannot resolve '${specifier}': ${error}`;
  if (isBuiltin(specifier))
    return `Cannot import '${specifier}': it is part of Node.js, and this code runs in a browser.`;
  return `Cannot find module '${specifier}'. Is the package ${packageNameIn(specifier)} installed?`;
}

function packageNameIn(specifier: string): string {
  return /^(@[^/]+\/)?[^/]*/.exec(specifier)?.[0] ?? '';
}
