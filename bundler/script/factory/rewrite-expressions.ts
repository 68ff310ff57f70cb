import { unescape } from 'node:querystring';
import { isUrl } from '../../../runtime/modules/loader/resolve.ts';
import { CompileError, placeAt } from '../../compile-error.ts';
import type { Request, Warning } from '../../compiled.ts';
import { literalText } from '../syntax.ts';
import { parenthesized, type Rewriting } from './rewriting.ts';

const quote = JSON.stringify;

/** Rewrites what a module may use anywhere, ES or CommonJS, and returns the modules that this names. */
export function rewriteExpressions(rewriting: Rewriting): Request[] {
  const requests = [
    ...findRequires(rewriting),
    ...rewriteDynamicImports(rewriting),
    ...rewriteAddresses(rewriting),
  ];
  rewriteConstants(rewriting);
  return requests;
}

/** Throws for what cannot run. A package's user cannot mend it, and it may be guarded, so there it is a warning. */
export function checkSupport({ text, scan, bindings, inPackage }: Rewriting): Warning[] {
  const found = scan.unsupported.filter(({ global }) => !global || bindings.isFree(global));
  const fatal = found.filter((each) => each.fatal);
  if (fatal[0] && !inPackage)
    throw new CompileError(fatal[0].message, placeAt(text.original, fatal[0].offset));
  const firstOfEach = new Map((inPackage ? fatal : found).toReversed().map((each) => [each.message, each]));
  return [...firstOfEach.values()]
    .sort((a, b) => a.offset - b.offset)
    .map(({ message, offset, unlessPublic }) => ({ message, offset, unlessPublic }));
}

/** Packages guard what browsers lack in more ways than can be recognised. */
function ifMissing({ inPackage }: Rewriting, guarded: boolean): Request['ifMissing'] {
  return inPackage ? 'ignore' : guarded ? 'warning' : 'error';
}

function findRequires(rewriting: Rewriting): Request[] {
  return rewriting.scan.requires
    .filter(({ call }) => rewriting.bindings.isFree(call.callee))
    .map(({ call, specifier, guarded }) => ({
      specifier,
      offset: call.start,
      kind: 'requires',
      ifMissing: ifMissing(rewriting, guarded),
    }));
}

function rewriteDynamicImports(rewriting: Rewriting): Request[] {
  const { text, scan, context } = rewriting;
  return scan.dynamicImports.flatMap(({ node: { start, source, options }, dead, guarded }) => {
    text.update(start, start + 'import'.length, `${context}.import`);
    const written = literalText(source);
    if (written === undefined || isUrl(written) || dead) return [];
    const asSheet =
      options && /\btype['"]?\s*:\s*['"]css['"]/.test(text.original.slice(options.start, options.end));
    const specifier = asSheet ? `${written}?sheet` : written;
    if (asSheet) text.update(source.start, source.end, quote(specifier));
    return {
      specifier,
      offset: source.start,
      kind: 'dynamicImports',
      ifMissing: ifMissing(rewriting, guarded),
    };
  });
}

/** `new URL('./file', import.meta.url)` gets the address at which the file is published, if there is such a file. */
function rewriteAddresses(rewriting: Rewriting): Request[] {
  const { text, scan, context, inPackage } = rewriting;
  return scan.addresses.flatMap(({ node: { start, end }, address, ofWorker }) => {
    const [, path = '', suffix = ''] = /^([^?#]*)(.*)/s.exec(address) ?? [];
    const hasExtension = /[^/.]\.\w+$/.test(path);
    const mayBeFile = hasExtension || ofWorker || /^[^./].*[^/]$/.test(path);
    if (!mayBeFile || /^([a-z][\w+.-]*:|\/\/)/i.test(path)) return [];
    // The address may reach `new Worker` by way of a variable. A package publishes such files ready to run.
    const runs = ofWorker || (!inPackage && /\.([cm]?[jt]s|[jt]sx)$/i.test(path));
    const specifier = `${unescape(path)}?${runs ? 'worker&url' : 'url'}`;
    const published = `${context}.asset(${quote(specifier)}) ?? ${quote(path)}`;
    text.update(start, end, suffix ? `(${published}) + ${quote(suffix)}` : published);
    const missing = hasExtension || ofWorker ? ifMissing(rewriting, !ofWorker) : 'ignore';
    return { specifier, offset: start, kind: 'requires', isAddress: true, ifMissing: missing };
  });
}

function rewriteConstants(rewriting: Rewriting): void {
  const { text, scan, bindings, context, mode } = rewriting;
  for (const { start, end } of scan.importMetas) text.update(start, end, `${context}.meta`);
  for (const { node, root, value } of scan.constants) {
    if (root.type === 'MetaProperty' || bindings.isFree(root))
      text.update(node.start, node.end, quote(value));
  }
  for (const { node, module } of mode === 'production' ? scan.hotReads : []) {
    // The minifier then removes what this rules out.
    if (bindings.isFree(module)) text.update(node.start, node.end, parenthesized(rewriting, node, 'void 0'));
  }
}
