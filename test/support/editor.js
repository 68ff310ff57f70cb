import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Makes a script the editor of the dev servers in this process. Returns a function that lists what it was started with. */
export function useEditor(t, app) {
  const [script, log] = ['note-arguments', 'opened.log'].map((name) => join(app.parent, name));
  writeFileSync(script, '#!/bin/sh\necho "$@" >> "$(dirname "$0")/opened.log"\n', { mode: 0o755 });
  const { LAUNCH_EDITOR: earlier } = process.env;
  process.env.LAUNCH_EDITOR = script;
  t.after(() =>
    earlier === undefined ? delete process.env.LAUNCH_EDITOR : (process.env.LAUNCH_EDITOR = earlier),
  );
  return () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : []);
}
