import type { Options, Output } from '@swc/core';
import type { TsconfigCompilerOptions } from 'oxc-resolver';
import { CompileError } from '../compile-error.ts';
import type { Mode } from '../compiled.ts';
import { lowerAccessors } from './lower-accessors.ts';
import { parse } from './parse.ts';
import { swc } from './swc.ts';

export interface TranspileOptions {
  lang: 'jsx' | 'ts' | 'tsx';
  mode: Mode;
  /** Whether to register React components and hooks for Fast Refresh. */
  refresh: boolean;
  /** Undefined if no tsconfig.json covers the file. */
  compilerOptions: TsconfigCompilerOptions | undefined;
}

/** Removes types, JSX and decorators. Imports and exports stay as they are. */
export function transpile(source: string, options: TranspileOptions, withMap: boolean): Output {
  const needsLowering = usesLegacyDecorators(source, options.compilerOptions) && AUTO_ACCESSOR.test(source);
  const lowered = needsLowering ? lowerAccessors(source, options.lang) : source;
  const run = (given: TranspileOptions): Output =>
    swc().transformSync(lowered, { ...swcOptions(source, given), sourceMaps: withMap });
  try {
    // swc signs hooks for Fast Refresh only where JSX is on, which a .ts file allows unless it has a <cast>.
    if (options.refresh && options.lang === 'ts') return run({ ...options, lang: 'tsx' });
  } catch {
    // It is then compiled as what it is.
  }
  try {
    return run(options);
  } catch (error) {
    // swc reports in a picture only. The parser finds the same fault, and throws it with its position.
    parse(source, options.lang);
    throw new CompileError((error as Error).message.replace(/\s*Caused by:[^]*/, '').trim());
  }
}

function swcOptions(source: string, { lang, mode, refresh, compilerOptions }: TranspileOptions): Options {
  const legacyDecorator = usesLegacyDecorators(source, compilerOptions);
  const {
    jsx,
    jsxFactory,
    jsxFragmentFactory,
    jsxImportSource,
    useDefineForClassFields,
    target = '',
  } = compilerOptions ?? {};
  return {
    swcrc: false,
    isModule: 'unknown',
    inputSourceMap: false,
    jsc: {
      target: 'es2022',
      parser:
        lang === 'jsx'
          ? {
              syntax: 'ecmascript',
              jsx: true,
              decorators: true,
              decoratorsBeforeExport: true,
              autoAccessors: true,
            }
          : { syntax: 'typescript', tsx: lang === 'tsx', decorators: true },
      experimental: { keepImportAttributes: true },
      transform: {
        ...(legacyDecorator ? { legacyDecorator } : { decoratorVersion: '2023-11' }),
        decoratorMetadata: compilerOptions?.emitDecoratorMetadata,
        // A defined field would hide the accessor that a legacy decorator, such as Lit's, puts on the prototype.
        useDefineForClassFields:
          useDefineForClassFields ??
          (!OLD_TARGET.test(target) && !(legacyDecorator && DECORATOR.test(source))),
        verbatimModuleSyntax: compilerOptions?.verbatimModuleSyntax,
        react: {
          ...(jsx === 'react'
            ? { runtime: 'classic', pragma: jsxFactory, pragmaFrag: jsxFragmentFactory }
            : { runtime: 'automatic', importSource: jsxImportSource }),
          development: mode === 'development',
          refresh,
        },
      },
    },
  };
}

/** For these, TypeScript assigns fields and does not define them. */
const OLD_TARGET = /^es([356]|201\d|202[01])$/i;
const DECORATOR = /^\s*(export\s+)?@[\w$]/m;
const AUTO_ACCESSOR = /\baccessor\s+[#\w$]+\s*[?!:=;\n]/;

/** Without a tsconfig.json to say which kind is meant, `accessor` is the sign of standard decorators. */
function usesLegacyDecorators(source: string, compilerOptions: TsconfigCompilerOptions | undefined): boolean {
  return compilerOptions ? compilerOptions.experimentalDecorators === true : !AUTO_ACCESSOR.test(source);
}
