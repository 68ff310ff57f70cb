#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cac } from 'cac';
import { PACKAGE_ROOT } from '../common/node/package-root.ts';
import { paint, printable } from '../common/node/terminal.ts';
import { UserError } from '../common/node/user-error.ts';
import { parseBase, parseDebuggingAddress, parsePort, parseShare, parseText, parseUrl } from './arguments.ts';

const COULD_NOT_RUN = 2;

const AUDIT_HELP = `  Opens each address in a headless browser and re-runs each hot module. That re-runs the app's code,
  with its requests and its writes, so point it at a development app only.
  Exits with 0 when clean; 1 on leaks, on errors or under a --min share; 2 when it could not run.`;

// Each command loads its own code, so that none waits for another's libraries.
const cli = cac('hotscope');

cli
  .command('dev [dir]', 'Serve an app with hot module replacement')
  .option('--port <port>', 'Port to listen on; 0 takes any free one', { default: 3000 })
  .action(async (dir = '.', { port }) => {
    (await import('../bundler/compiler/compiler-pool.ts')).warmUpCompiler();
    return (await import('./dev.ts')).dev(String(dir), parsePort(port));
  });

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
    'audit <url> [...more]',
    "Find leaks and errors in a running dev app. It re-runs the app's code: each hot module once",
  )
  .usage(`audit <url> [more urls] [options]\n\n${AUDIT_HELP}`)
  .option('--json', 'Print the report as JSON')
  .option('--min-hot <percent>', 'Fail if a smaller share of app modules is hot', { default: 0 })
  .option('--min-loaded <percent>', 'Fail if a smaller share of the known app modules was loaded', {
    default: 0,
  })
  .option('--fail-on-problems', 'Fail if the page has a problem that is an error')
  .option('--setup <file>', 'A module whose default export gets the page before the audit, as to log in')
  .option('--connect [port]', 'Use your own Chrome, started with --remote-debugging-port (9222 if not given)')
  .action(async (url, more, { json, minHot, minLoaded, failOnProblems, setup, connect }) =>
    (await import('./audit.ts')).audit([parseUrl(url), ...more.map(parseUrl)], {
      json: Boolean(json),
      leastHotShare: parseShare(minHot),
      leastLoadedShare: parseShare(minLoaded, '--min-loaded'),
      failOnProblems: Boolean(failOnProblems),
      setupFile: parseText('--setup', setup),
      connect: parseDebuggingAddress(connect),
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
