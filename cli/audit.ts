import { printable } from '../common/node/terminal.ts';
import { audit as runAudit, type Thresholds } from '../tools/audit/audit.ts';
import { formatReport } from '../tools/audit/format-report.ts';
import { loadSetup } from '../tools/audit/setup.ts';

/** In a log, as against a terminal, progress takes at most this many lines. */
const PROGRESS_LINES = 20;

export interface AuditFlags extends Thresholds {
  json: boolean;
  setupFile: string | undefined;
  connect: URL | undefined;
}

export async function audit(
  urls: [string, ...string[]],
  { json, setupFile, connect, ...thresholds }: AuditFlags,
): Promise<void> {
  const report = await runAudit(urls, {
    ...thresholds,
    connect,
    setup: setupFile === undefined ? {} : await loadSetup(setupFile),
    onOpen: json ? () => {} : showOpening,
    onProgress: json ? () => {} : showProgress,
  }).finally(clearProgress);
  // JSON escapes the first 32 control characters, and leaves the others to us.
  const escapeRest = (text: string): string =>
    text.replace(/[\x7f-\x9f]/g, (char) => `\\u00${char.charCodeAt(0).toString(16)}`);
  console.log(json ? escapeRest(JSON.stringify(report, null, 2)) : formatReport(report, thresholds));
  process.exitCode = report.passed ? 0 : 1;
}

function showOpening(url: string): void {
  clearProgress();
  console.error(`Opening ${url}…`);
}

function showProgress(done: number, total: number, module: string): void {
  const line = `Re-running ${done + 1} of ${total}: ${printable(module)}`;
  if (process.stderr.isTTY) {
    clearProgress();
    process.stderr.write(line.slice(0, process.stderr.columns - 1));
  } else if (done % Math.ceil(total / PROGRESS_LINES) === 0) {
    console.error(line);
  }
}

function clearProgress(): void {
  if (!process.stderr.isTTY) return;
  process.stderr.clearLine(0);
  process.stderr.cursorTo(0);
}
