import { contentHash } from '../../common/node/hash.ts';
import type { CompileProblem, Descriptor, Link } from '../../runtime/modules/wire.ts';
import type { Compiled, Request, Target, Warning } from '../compiled.ts';
import type { FileAccess } from '../files/file-access.ts';
import type { ResolveAs } from '../files/resolver.ts';
import { problemsIn } from '../script/compile-script.ts';
import type { Barrels } from './barrels.ts';
import { wantsWasmAddress, WASM_BY_HAND } from './compile-wasm.ts';

/** What a module's imports resolved to, by kind and specifier. */
export type Resolved = Map<string, Target>;

export interface LinkFindings {
  resolved: Resolved;
  problems: CompileProblem[];
  warnings: CompileProblem[];
  /** Whether it does without a file that may yet be created. */
  lacksFiles: boolean;
}

/** Resolves a compiled module's imports, apart from those in `known`. */
export async function link(
  { id, file }: Target,
  compiled: Compiled,
  known: Resolved,
  { resolver, mode, barrels }: Omit<FileAccess, 'reader'> & { barrels: Barrels },
): Promise<{ descriptor: Descriptor; findings: LinkFindings }> {
  const descriptor: Descriptor = { id, hash: contentHash(compiled.code), format: compiled.format };
  if (mode === 'development') descriptor.size = Buffer.byteLength(compiled.code);
  const resolved: Resolved = new Map();
  const errors: Warning[] = [];
  const warnings: Warning[] = [];
  const narrowing: Promise<void>[] = [];
  let lacksFiles = false;

  for (const request of compiled.requests) {
    const { kind, specifier, ifMissing, offset, reads } = request;
    const key = `${kind} ${specifier}`;
    if (resolved.has(key)) continue;
    try {
      const before = known.get(key);
      const target =
        before?.slice?.of ??
        before ??
        resolver.resolve(
          wantsWasmAddress(request) ? `${specifier}?url` : specifier,
          file ?? '',
          resolveAs(request),
        );
      const link: Link = [specifier, target.id];
      resolved.set(key, target);
      (descriptor[kind] ??= []).push(link);
      if (target.isPure && !target.variant && reads?.length) {
        narrowing.push(
          barrels.narrow(target, reads).then((slice) => {
            resolved.set(key, slice);
            link[1] = slice.id;
          }),
        );
      }
      if (target.misspelling) warnings.push({ message: target.misspelling, offset });
    } catch (error) {
      const { message } = error as Error;
      if (ifMissing === 'error')
        errors.push({ message: /\.wasm$/i.test(id) ? `${message} ${WASM_BY_HAND}` : message, offset });
      if (ifMissing === 'warning')
        warnings.push({
          message: request.isAddress
            ? `${message} Nothing is served at this address.`
            : `${message} It fails when it runs.`,
          offset,
        });
      lacksFiles ||= ifMissing === 'warning';
    }
  }
  if (narrowing.length > 0) await Promise.all(narrowing);
  const findings = {
    resolved,
    lacksFiles,
    problems: errors.length > 0 ? await problemsIn(id, compiled, errors) : [],
    warnings: [
      ...(compiled.warnings ?? []),
      ...(warnings.length > 0 ? await problemsIn(id, compiled, warnings) : []),
    ],
  };
  return { descriptor, findings };
}

function resolveAs({ kind, isAddress }: Request): ResolveAs {
  return isAddress ? 'address' : kind === 'requires' ? 'require' : 'import';
}
