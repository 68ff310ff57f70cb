import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { UserError } from '../../common/node/user-error.ts';
import { PAGE_FILE } from '../files/app-folder.ts';
import { visibleFile } from '../files/visible-file.ts';

/** The folder of a build that holds its immutable files. It is the only place where a build deletes anything. */
const HASHED_FOLDER = '@hotscope';

/** The files of a build, by their path in it. */
export class Output {
  readonly files = new Map<string, string | Uint8Array>();

  add(path: string, content: string | Uint8Array): void {
    this.files.set(path, content);
  }

  copy(path: string, file: string): void {
    this.add(path, readFileSync(file));
  }

  /** Takes the files that the dev server would serve from it, and those that configure a static host. */
  copyFolder(folder: string): void {
    for (const path of pathsBelow(folder)) {
      const file = /(^|\/)\.(nojekyll|htaccess)$/.test(path)
        ? join(folder, path)
        : visibleFile(folder, `/${path}`);
      if (file) this.copy(path, file);
    }
  }

  /** Writes over an earlier build, and never over anything else. The page comes last, so a server never names what it lacks. */
  writeTo(folder: string): void {
    requireOwnFolder(folder);
    const paths = [...this.files.keys()].sort((a, b) => Number(a === PAGE_FILE) - Number(b === PAGE_FILE));
    for (const path of paths) {
      const file = join(folder, path);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(`${file}.partial`, this.files.get(path) ?? '');
      renameSync(`${file}.partial`, file);
    }
    for (const path of pathsBelow(join(folder, HASHED_FOLDER))) {
      const file = join(folder, HASHED_FOLDER, path);
      if (!this.files.has(`${HASHED_FOLDER}/${path}`) && statSync(file).isFile()) rmSync(file);
    }
  }
}

/** Throws an error that says why, if `folder` is no build. */
export function requireBuild(folder: string): void {
  if (isBuild(folder) && existsSync(join(folder, PAGE_FILE))) return;
  throw new UserError(
    `${folder} holds no build. Run hotscope build, which writes one to the app's dist folder.`,
  );
}

function isBuild(folder: string): boolean {
  return existsSync(join(folder, HASHED_FOLDER));
}

function requireOwnFolder(folder: string): void {
  if (!existsSync(folder)) return;
  if (!statSync(folder).isDirectory())
    throw new UserError(`${folder} is a file. Choose a folder with --out.`);
  if (isBuild(folder) || readdirSync(folder).every((name) => name.startsWith('.'))) return;
  throw new UserError(
    `${folder} holds files that are not a Hotscope build. Empty it, or choose another folder with --out.`,
  );
}

function pathsBelow(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((path) => path.replaceAll(sep, '/'));
}
