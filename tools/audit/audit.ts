import { UserError } from '../../common/node/user-error.ts';
import { launchBrowser } from '../browser/launch.ts';
import { AuditedPage, type FoundRuntime } from './audited-page.ts';
import type { AuditReport, RuntimeReport } from './report.ts';
import { type OnProgress, requireCompiling, RuntimeAudit } from './runtime-audit.ts';

export interface AuditOptions {
  /** From 0 to 1. */
  leastHotShare: number;
  onProgress: OnProgress;
}

/** Opens a running dev app, re-runs each of its hot modules, and reports what that showed. */
export async function audit(url: string, { leastHotShare, onProgress }: AuditOptions): Promise<AuditReport> {
  const browser = await launchBrowser();
  try {
    const page = await AuditedPage.create(browser, url);
    const uncaught: string[] = [];
    page.onUncaught((message) => uncaught.push(message));
    const runtimes: RuntimeReport[] = [];
    for (const found of auditable(await page.load(), url))
      runtimes.push(await new RuntimeAudit(page, found, uncaught).run(onProgress));

    const total = (field: 'appModules' | 'hotModules'): number =>
      runtimes.reduce((sum, runtime) => sum + runtime[field], 0);
    const hotShare = total('hotModules') / total('appModules');
    const isClean = runtimes.every(({ leaks, throwers }) => leaks.length + throwers.length === 0);
    return { version: 1, url, passed: isClean && hotShare >= leastHotShare, hotShare, runtimes };
  } finally {
    await browser.close();
  }
}

function auditable(found: FoundRuntime[], url: string): FoundRuntime[] {
  found.forEach(requireCompiling);
  const whyNot = ({ state: { info, modules } }: FoundRuntime): string | undefined =>
    info.unavailable.updates ??
    info.unavailable.rerun ??
    ([...modules.values()].some(({ origin }) => origin === 'app')
      ? undefined
      : 'No module of the app has run.');
  const usable = found.filter((runtime) => whyNot(runtime) === undefined);
  if (usable.length > 0) return usable;

  const advice = found.flatMap(({ state }) => state.info.notices.flatMap(({ code }) => code ?? []));
  const reasons = found.length > 0 ? found.map(whyNot) : ['It has no module runtime that Hotscope knows.'];
  throw new UserError([`Cannot audit ${url}.`, ...new Set([...reasons, ...advice])].join('\n'));
}
