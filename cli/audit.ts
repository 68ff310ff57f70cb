import { printable } from '../common/node/terminal.ts';
import { audit as runAudit } from '../tools/audit/audit.ts';
import { formatReport } from '../tools/audit/format-report.ts';

/** In a log, as against a terminal, progress takes at most this many lines. */
const PROGRESS_LINES = 20;

export async function audit(url: string, options: { json: boolean; leastHotShare: number }): Promise<void> {
  const { json, leastHotShare } = options;
  if (!json) console.error(`Opening ${url}…`);
  const report = await runAudit(url, { leastHotShare, onProgress: json ? () => {} : showProgress }).finally(
    clearProgress,
  );
  // JSON escapes the first 32 control characters, and leaves the others to us.
  const escapeRest = (text: string): string =>
    text.replace(/[\x7f-\x9f]/g, (char) => `\\u00${char.charCodeAt(0).toString(16)}`);
  console.log(json ? escapeRest(JSON.stringify(report, null, 2)) : formatReport(report, leastHotShare));
  process.exitCode = report.passed ? 0 : 1;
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
