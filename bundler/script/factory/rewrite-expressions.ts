import { isUrl } from '../../../runtime/modules/loader/resolve.ts';
import { CompileError, placeAt } from '../../compile-error.ts';
import { literalText } from '../syntax.ts';
import { type OffsetRequest, parenthesized, type Rewriting } from './rewriting.ts';

/** Rewrites what a module may use anywhere, ES or CommonJS, and returns the modules that this names. */
export function rewriteExpressions(rewriting: Rewriting): OffsetRequest[] {
  const requests = [
    ...findRequires(rewriting),
    ...rewriteDynamicImports(rewriting),
    ...rewriteAssetPaths(rewriting),
  ];
  rewriteConstants(rewriting);
  return requests;
}

function findRequires({ scan, bindings, inPackage }: Rewriting): OffsetRequest[] {
  return scan.requires
    .filter(({ call }) => bindings.isFree(call.callee))
    .map(({ call, specifier, inTry }) => ({
      specifier,
      offset: call.start,
      kind: 'requires',
      // Packages guard a require() of what browsers lack in more ways than can be recognised.
      optional: inTry || inPackage,
    }));
}

function rewriteDynamicImports({ text, scan, context, inPackage }: Rewriting): OffsetRequest[] {
  return scan.dynamicImports.flatMap(({ node: { start, source, options }, dead }) => {
    text.update(start, start + 'import'.length, `${context}.import`);
    const written = literalText(source);
    if (written === undefined || isUrl(written) || dead) return [];
    const asSheet =
      options && /\btype['"]?\s*:\s*['"]css['"]/.test(text.original.slice(options.start, options.end));
    const specifier = asSheet ? `${written}?sheet` : written;
    if (asSheet) text.update(source.start, source.end, JSON.stringify(specifier));
    return { specifier, offset: source.start, kind: 'dynamicImports', optional: inPackage };
  });
}

function rewriteAssetPaths({ text, scan, context, inPackage }: Rewriting): OffsetRequest[] {
  return scan.assetPaths.map(({ node: { start, end }, path }) => {
    const [, file = '', fragment = ''] =
      /^([^#]*)(.*)/s.exec(/^\.{0,2}\//.test(path) ? path : `./${path}`) ?? [];
    if (!inPackage && /\.([cm]?ts|[jt]sx)$/.test(file)) {
      const message = `'${path}' would be served uncompiled. A worker must be plain JavaScript without imports.`;
      throw new CompileError(message, placeAt(text.original, start));
    }
    text.update(start, end, `${context}.asset(${JSON.stringify(file)}) + ${JSON.stringify(fragment)}`);
    return { specifier: `${file}?url`, offset: start, kind: 'requires', optional: true };
  });
}

function rewriteConstants(rewriting: Rewriting): void {
  const { text, scan, bindings, context, mode } = rewriting;
  for (const { start, end } of scan.importMetas) text.update(start, end, `${context}.meta`);
  for (const { node, process } of scan.nodeEnvReads) {
    if (bindings.isFree(process)) text.update(node.start, node.end, JSON.stringify(mode));
  }
  for (const { node, module } of mode === 'production' ? scan.hotReads : []) {
    // The minifier then removes what this rules out.
    if (bindings.isFree(module)) text.update(node.start, node.end, parenthesized(rewriting, node, 'void 0'));
  }
}
