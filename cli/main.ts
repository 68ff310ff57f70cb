#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cac } from 'cac';
import { PACKAGE_ROOT } from '../common/node/package-root.ts';
import { paint, printable } from '../common/node/terminal.ts';
import { UserError } from '../common/node/user-error.ts';
import { parseBase, parsePort, parseShare, parseText, parseUrl } from './arguments.ts';

const COULD_NOT_RUN = 2;

const AUDIT_HELP = `  Opens the app in a headless browser and re-runs each hot module. That re-runs the app's code,
  with its requests and its writes, so point it at a development app only.
  Exits with 0 when clean; 1 on leaks, on errors or under --min-hot; 2 when it could not run.`;

// Each command loads its own code, so that none waits for another's libraries.
const cli = cac('hotscope');

cli
  .command('dev [dir]', 'Serve an app with hot module replacement')
  .option('--port <port>', 'Port to listen on; 0 takes any free one', { default: 3000 })
  .action(async (dir = '.', { port }) => (await import('./dev.ts')).dev(String(dir), parsePort(port)));

cli
  .command('build [dir]', 'Build an app for production')
  .option('--out <dir>', 'Folder to write to (default: dist, in the app)')
  .option('--base <path>', 'URL path of the app, such as /. By default the page uses relative addresses')
  .action(async (dir = '.', { out, base }) =>
    (await import('./build.ts')).build(String(dir), parseText('--out', out), parseBase(base)),
  );

cli
  .command('serve <dir>', 'Serve a build, answering each tick of dynamic imports in one request')
  .option('--port <port>', 'Port to listen on; 0 takes any free one', { default: 3000 })
  .action(async (dir, { port }) => (await import('./serve.ts')).serve(String(dir), parsePort(port)));

cli
  .command('open <url>', 'Open a browser with the extension loaded and DevTools on its panel')
  .action(async (url) => (await import('./open.ts')).open(parseUrl(url)));

cli
  .command(
    'audit <url>',
    "Find leaks and errors in a running dev app. It re-runs the app's code: each hot module once",
  )
  .usage(`audit <url> [options]\n\n${AUDIT_HELP}`)
  .option('--json', 'Print the report as JSON')
  .option('--min-hot <percent>', 'Fail if a smaller share of app modules is hot', { default: 0 })
  .action(async (url, { json, minHot }) =>
    (await import('./audit.ts')).audit(parseUrl(url), {
      json: Boolean(json),
      leastHotShare: parseShare(minHot),
    }),
  );

cli.help();
cli.version(JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')).version);

try {
  const { args, options } = cli.parse(process.argv, { run: false });
  if (cli.matchedCommand) await cli.runMatchedCommand();
  else if (args.length > 0) throw new UserError(`There is no command "${args[0]}". See hotscope --help.`);
  else if (!options.help && !options.version) cli.outputHelp();
} catch (error) {
  const { name, message, stack } = error as Error;
  const usage = name === 'CACError' && `${message}. See hotscope ${cli.matchedCommandName} --help.`;
  const text = usage || (error instanceof UserError ? message : (stack ?? message));
  console.error(`${paint('red', 'error')} ${printable(text)}`);
  process.exitCode = COULD_NOT_RUN;
}
