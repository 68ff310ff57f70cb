import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { PACKAGE_ROOT } from '../../common/node/package-root.ts';

export const INDEX_HTML =
  '<!doctype html><title>App</title><link rel="icon" href="data:,"><body><script type="module" src="/main.js"></script>';

/** An app in a temporary folder, which can import this repository's dependencies and Hotscope itself. */
export class TempApp {
  /** `t` is a node:test context; the folder is removed when its test ends. */
  constructor(t, files = {}) {
    this.parent = realpathSync.native(mkdtempSync(join(tmpdir(), 'hotscope-')));
    this.root = join(this.parent, 'app');
    mkdirSync(join(this.root, 'node_modules'), { recursive: true });
    symlinkSync(join(PACKAGE_ROOT, 'node_modules'), join(this.parent, 'node_modules'), 'junction');
    symlinkSync(PACKAGE_ROOT, join(this.root, 'node_modules/hotscope'), 'junction');
    this.write({ 'index.html': INDEX_HTML, ...files });
    t.after(() => rmSync(this.parent, { recursive: true, force: true, maxRetries: 5 }));
  }

  /** Copies a folder of this repository into the app. */
  copy(folder) {
    cpSync(join(PACKAGE_ROOT, folder), this.root, {
      recursive: true,
      filter: (path) => !/[/\\]meteor$/.test(path),
    });
    return this;
  }

  path(name) {
    return join(this.root, name);
  }

  read(name) {
    return readFileSync(this.path(name), 'utf8');
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), content);
    }
  }

  replace(name, before, after) {
    const text = this.read(name);
    if (!text.includes(before)) throw new Error(`${name} does not contain ${before}`);
    this.write({ [name]: text.replace(before, () => after) });
  }

  /** Saves a change that does nothing. */
  touch(name) {
    this.write({ [name]: `${this.read(name)}\n// saved\n` });
  }
}
