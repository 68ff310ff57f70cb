import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { PACKAGE_ROOT } from '../common/node/package-root.ts';

const FAN_OUT = 10;

/** A temporary folder whose modules can import this repository's dependencies. */
export class Folder {
  private readonly parent = mkdtempSync(join(tmpdir(), 'hotscope-bench-'));
  readonly root = join(this.parent, 'app');

  constructor() {
    symlinkSync(join(PACKAGE_ROOT, 'node_modules'), join(this.parent, 'node_modules'), 'junction');
    this.write('package.json', '{ "private": true }');
  }

  write(name: string, content: string): void {
    mkdirSync(dirname(join(this.root, name)), { recursive: true });
    writeFileSync(join(this.root, name), content);
  }

  /** Rspack's watcher takes a file that is only a moment old for one that has just been saved. */
  backdate(): void {
    const past = new Date(Date.now() - 60_000);
    for (const name of ['..', '.', ...readdirSync(this.root, { recursive: true, encoding: 'utf8' })])
      utimesSync(join(this.root, name), past, past);
  }

  remove(): void {
    rmSync(this.parent, { recursive: true, force: true });
  }
}

/** A tree of modules. The entry calls `report('started')`, and the last leaf, which accepts, `report(version)`. */
export class TreeApp extends Folder {
  readonly leafId: string;
  private version = 0;

  constructor(
    readonly size: number,
    private readonly hotApi: string,
  ) {
    super();
    this.write(
      'index.html',
      '<!doctype html><link rel="icon" href="data:,"><script type="module" src="./main.js"></script>',
    );
    this.write(
      'main.js',
      `import { total } from './${pathOf(1)}';\nglobalThis.total = total;\nreport('started');\n`,
    );
    for (let index = 1; index < size; index++) this.write(pathOf(index), this.sourceOf(index));
    this.leafId = `/${pathOf(size - 1)}`;
    this.saveLeaf();
  }

  get nextVersion(): string {
    return String(this.version + 1);
  }

  saveLeaf(): void {
    const { hotApi, size } = this;
    const tail = `report('${++this.version}');\nif (${hotApi}) ${hotApi}.accept();\n`;
    writeFileSync(join(this.root, this.leafId), this.sourceOf(size - 1) + tail);
  }

  private sourceOf(index: number): string {
    const first = (index - 1) * FAN_OUT + 2;
    const children = Array.from({ length: FAN_OUT }, (_, offset) => first + offset).filter(
      (child) => child < this.size,
    );
    return [
      ...children.map((child) => `import { total as total${child} } from '../../${pathOf(child)}';`),
      `export function describe(items) {\n  return items.map((item) => \`module ${index}: \${item.name}\`).join(', ');\n}`,
      `export const total = ${[index, ...children.map((child) => `total${child}`)].join(' + ')};\n`,
    ].join('\n');
  }
}

function pathOf(index: number): string {
  return `src/${Math.floor(index / 100)}/m${index}.js`;
}
