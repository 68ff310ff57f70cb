import { join, resolve, sep } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildApp } from '../bundler/build/build.ts';
import { spellingHint } from '../bundler/files/spelling.ts';
import { count } from '../common/format.ts';
import { paint, printable } from '../common/node/terminal.ts';
import { UserError } from '../common/node/user-error.ts';
import { formatProblem, formatWarning } from './compile-messages.ts';

export async function build(folder: string, out = join(folder, 'dist'), base?: string): Promise<void> {
  if (`${resolve(out)}${sep}`.startsWith(resolve(folder, 'public') + sep)) {
    throw new UserError('--out cannot be inside public/, since each build copies that folder.');
  }
  const result = await buildApp(folder, base);
  if ('problems' in result) {
    for (const problem of result.problems) console.error(formatProblem(problem));
    console.error('Nothing was written.');
    process.exitCode = 1;
    return;
  }
  const { output, eager, dynamic, firstLoad, missingFiles, warnings } = result;
  for (const warning of warnings) console.error(formatProblem(warning, 'warning'));
  for (const file of new Set(missingFiles))
    console.error(formatWarning(`index.html names ${file}, which is not there.${spellingHint(file)}`));
  output.writeTo(resolve(out));
  const bytes = firstLoad.reduce((sum, path) => sum + gzipSync(output.files.get(path) ?? '').length, 0);
  console.log(`${paint('green', 'Built')} ${printable(resolve(out))}`);
  console.log(
    `First load: ${count(eager, 'module')}, ${(bytes / 1000).toFixed(1)} kB gzipped. On demand: ${count(dynamic, 'module')}.`,
  );
}
