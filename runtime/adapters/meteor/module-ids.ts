import { npmPackageOf } from '../../../common/npm-package.ts';
import type { ModuleRecord } from '../../model/records/module-record.ts';
import type { Module } from './internals.ts';
import { findFile } from './module-tree.ts';

/** The root of every source in Meteor's maps. */
const SOURCES = 'meteor://💻app';
/** Ends the address of a source as an update has brought it. */
export const UPDATED = '?updated';

const PACKAGE_MODULE = /^\/node_modules\/meteor\/([^/]+?)(?:\.js$|\/(.+))/;
const TEMPLATE = /\/template\.([^/]+)\.js$/;
const COMPILED_BY_BLAZE =
  /\bTemplate\.(_migrateTemplate|__checkName|body\.addContent)\(|document\.body\.setAttribute\(prop, /;
const HTML = /\/([^/]+)\.html$/;

/** These stop what they start when its view or component goes. */
const FRAMEWORK =
  /^\/node_modules\/meteor\/(blaze|blaze-hot|templating-runtime|observe-sequence|react-fast-refresh|react-meteor-data)[/.]/;

export function isFramework(id: string): boolean {
  return FRAMEWORK.test(id);
}

export function originOf(id: string): Pick<ModuleRecord, 'origin' | 'packageName'> {
  // A package's own npm dependencies are listed with it.
  const meteorPackage = PACKAGE_MODULE.exec(id)?.[1];
  if (meteorPackage !== undefined) return { origin: 'package', packageName: meteorPackage };
  const packageName = npmPackageOf(id);
  return { origin: packageName === null ? 'app' : 'npm', packageName };
}

/** Null for what Meteor puts into no source map: npm modules, JSON and Blaze's templates. */
export function sourceUrlOf(id: string): string | null {
  const [, meteorPackage, file] = PACKAGE_MODULE.exec(id) ?? [];
  if (/\.(html|json)$/.test(id) || TEMPLATE.test(id)) return null;
  if (meteorPackage === undefined) return npmPackageOf(id) === null ? SOURCES + id : null;
  return file === undefined || file.startsWith('node_modules/')
    ? null
    : `${SOURCES}/packages/${meteorPackage}/${file}`;
}

export function idOfSourceUrl(url: string): string | undefined {
  return url.startsWith(`${SOURCES}/`)
    ? idOfSourcePath(url.slice(SOURCES.length).replace(UPDATED, ''))
    : undefined;
}

/**
 * Plain CSS goes by its path in the bundle, which starts with /app. What a compiler made goes by the user's file, and
 * by such a path too for the parts that the compiler did not map.
 */
export function idOfStyleSource(url: string, all: string[]): string | undefined {
  const isCompiled =
    url.startsWith(`${SOURCES}/app/`) && all.includes(url.replace(`${SOURCES}/app`, SOURCES));
  return isCompiled ? undefined : idOfSourceUrl(url)?.replace(/^\/app(?=\/.*\.css$)|^\/\{\}/, '');
}

export function idOfSourcePath(path: string): string {
  return path.replace(/^\/packages\//, '/node_modules/meteor/');
}

/**
 * Blaze compiles `x.html` to `template.x.js`. If something imports `x.html`, a module of that name passes that on.
 * The user saves `x.html`, so either way there is one module of that name.
 */
export function shownIdOf(module: Module): string {
  const html = htmlFileOf(module.id);
  if (html === module.id || exists(html, module)) return html;
  return savedIdOf(module.id, String(findFile(module, module.id)?.contents));
}

/** For a file of which only the code is at hand. A user may name a script like a template. */
export function savedIdOf(path: string, code = ''): string {
  const html = htmlFileOf(path);
  return html !== path && COMPILED_BY_BLAZE.test(code) ? html : path;
}

export function htmlFileOf(id: string): string {
  return id.replace(TEMPLATE, '/$1.html');
}

export function onlyImportsItsTemplate(module: Module): boolean {
  const template = module.id.replace(HTML, '/template.$1.js');
  return template !== module.id && exists(template, module);
}

function exists(id: string, from: Module): boolean {
  return resolveFrom(from, id)?.id === id;
}

/** The module that `parent` would get for `id`, without running it. */
export function resolveFrom(parent: Module, id: string): Module | undefined {
  try {
    return parent.childrenById[Object.hasOwn(parent.childrenById, id) ? id : parent.resolve(id)];
  } catch {
    return undefined;
  }
}
