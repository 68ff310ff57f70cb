import type { Page } from 'puppeteer-core';
import { UserError } from '../../common/node/user-error.ts';
import { AuditedPage, type FoundRuntime } from './audited-page.ts';
import { CoverageTally } from './coverage.ts';
import { type AuditReport, errorsAmong, type RuntimeReport } from './report.ts';
import { type OnProgress, requireCompiling, RuntimeAudit } from './runtime-audit.ts';
import type { Setup } from './setup.ts';
import { connectedTabs, headlessTabs } from './tabs.ts';

/** What fails an audit, besides leaks and errors. The shares are from 0 to 1. */
export interface Thresholds {
  leastHotShare: number;
  leastLoadedShare: number;
  failOnProblems: boolean;
}

export interface AuditOptions extends Thresholds {
  setup: Setup;
  /** The debugging address of a running Chrome. Without it, a headless one is started. */
  connect: URL | undefined;
  onOpen(url: string): void;
  onProgress: OnProgress;
}

/** Opens each page of a running dev app, re-runs its hot modules, and reports what that showed. */
export async function audit(urls: [string, ...string[]], options: AuditOptions): Promise<AuditReport> {
  const { setup, connect, onOpen, onProgress } = options;
  const tabs = await (connect ? connectedTabs(connect) : headlessTabs());
  const pages = new Map<Page, AuditedPage>();
  const audits: RuntimeAudit[] = [];
  try {
    for (const [index, url] of urls.entries()) {
      onOpen(url);
      const tab = await tabs.tabFor(url);
      const page = pages.get(tab) ?? (await AuditedPage.create(tab, setup));
      pages.set(tab, page);
      if (index === 0) await page.prepare(url);
      for (const found of auditable(await page.load(url), url)) {
        const runtimeAudit = new RuntimeAudit(page, url, found);
        await runtimeAudit.run(onProgress);
        audits.push(runtimeAudit);
      }
    }
    return toReport(urls, audits, options);
  } finally {
    for (const [tab, page] of pages) if (tabs.isUsers(tab)) await page.handBack();
    await tabs.close();
  }
}

function toReport(urls: [string, ...string[]], audits: RuntimeAudit[], thresholds: Thresholds): AuditReport {
  // The pages of one app share most of their modules, and each counts once.
  const tallies = new Map<string, CoverageTally>();
  for (const { app, tally } of audits) tallies.set(app, (tallies.get(app) ?? new CoverageTally()).add(tally));
  const coverages = [...tallies.values()].map(({ coverage }) => coverage);
  const total = (field: 'known' | 'loaded' | 'rerun'): number =>
    coverages.reduce((sum, each) => sum + each[field], 0);
  const coverage = {
    known: total('known'),
    loaded: total('loaded'),
    rerun: total('rerun'),
    notLoaded: coverages.flatMap(({ notLoaded }) => notLoaded),
  };
  const hotShare =
    [...tallies.values()].reduce((sum, { hotModules }) => sum + hotModules, 0) / coverage.loaded;

  const told = new Set<string>();
  const runtimes: RuntimeReport[] = audits.map((each) => each.report(told));
  const passed =
    runtimes.every(({ leaks, throwers }) => leaks.length + throwers.length === 0) &&
    !(thresholds.failOnProblems && errorsAmong(runtimes) > 0) &&
    hotShare >= thresholds.leastHotShare &&
    coverage.loaded / coverage.known >= thresholds.leastLoadedShare;
  return { version: 1, url: urls[0], urls, passed, hotShare, coverage, runtimes };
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
