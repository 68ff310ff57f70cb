import { join, resolve, sep } from 'node:path';
import { gzipSync } from 'node:zlib';
import { count } from '../../analysis/format.ts';
import { buildApp } from '../build/build.ts';
import { spellingHint } from '../spelling.ts';
import { formatProblem, formatWarning, paint, printable } from '../terminal.ts';
import { UserError } from '../user-error.ts';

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
  const { output, eager, dynamic, firstLoad, missingFiles } = result;
  for (const file of new Set(missingFiles))
    console.error(formatWarning(`index.html names ${file}, which is not there.${spellingHint(file)}`));
  output.writeTo(resolve(out));
  const bytes = firstLoad.reduce((sum, path) => sum + gzipSync(output.files.get(path) ?? '').length, 0);
  console.log(`${paint('green', 'Built')} ${printable(resolve(out))}`);
  console.log(
    `First load: ${count(eager, 'module')}, ${(bytes / 1000).toFixed(1)} kB gzipped. On demand: ${count(dynamic, 'module')}.`,
  );
}
