import { readFileSync } from 'node:fs';
import { dirname, relative, sep } from 'node:path';
import type Picomatch from 'picomatch';
import { decodeText } from '../../common/decode-text.ts';
import { lazyPackage } from '../../common/node/lazy-package.ts';

const picomatch = lazyPackage<typeof Picomatch>('picomatch');

/** What packages say of their own files in `sideEffects`. */
export class SideEffectFlags {
  private readonly byManifest = new Map<string, (file: string) => boolean>();

  isPure(file: string, manifest: string): boolean {
    const isPure = this.byManifest.get(manifest) ?? readFlag(manifest);
    this.byManifest.set(manifest, isPure);
    return isPure(file);
  }

  clear(): void {
    this.byManifest.clear();
  }
}

function readFlag(manifest: string): (file: string) => boolean {
  try {
    const { sideEffects } = JSON.parse(decodeText(readFileSync(manifest)));
    if (!Array.isArray(sideEffects)) return () => sideEffects === false;
    // As in webpack, a pattern without a slash matches in any folder.
    const patterns = sideEffects.map((each) =>
      each.includes('/') ? each.replace(/^\.\//, '') : `**/${each}`,
    );
    const hasEffects = picomatch()(patterns, { dot: true });
    return (file) => !hasEffects(relative(dirname(manifest), file).replaceAll(sep, '/'));
  } catch {
    // A flag that cannot be read promises nothing.
    return () => false;
  }
}
