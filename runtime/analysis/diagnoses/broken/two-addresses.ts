import { list } from '../../../../common/format.ts';
import { groupBy } from '../../../../common/group-by.ts';
import { FAST_REFRESH } from '../../../model/fast-refresh.ts';
import type { ModuleRecord } from '../../../model/records/module-record.ts';
import type { RuntimeState } from '../../../model/state.ts';
import { factsOf } from '../../facts.ts';
import type { Diagnosis, Finding } from '../diagnosis.ts';

/** With these in its query, an address stands for a part or another form of a file. */
const PART_OF_A_FILE = /[?&](vue|svelte|astro|type=|raw|url|inline|worker|sharedworker|direct|tsr-)/;
const SCRIPT = /\.[cm]?[jt]sx?(\?|$)/;

/** To a browser each address is a module of its own, so one file under two runs twice and has all its state twice. */
export const twoAddresses: Diagnosis = {
  code: 'two-addresses',
  inPage: (runtime) => [...ranAgain(runtime), ...underTwoIds(runtime)],
};

function ranAgain(runtime: RuntimeState): Finding[] {
  const facts = factsOf(runtime, 'second-address').filter(({ module }) => !isIsland(runtime, module));
  return facts.map(({ module, addresses, inHtml }) => ({
    ...common(module, addresses),
    evidence: [
      'It ran a second time outside any update.',
      ...(inHtml ? ["The page's HTML names it without the ?t= that Vite adds to imports after a save."] : []),
    ],
    fix: inHtml
      ? `Let no module import ${module}: move what they need from it into a file of its own.`
      : 'Reload the page. If it still runs twice, import it by one address everywhere.',
  }));
}

/** Fast Refresh has a module import itself. Where the HTML alone names one that only has components, that harms nothing. */
function isIsland({ modules, importers }: RuntimeState, id: string): boolean {
  const { policySetBy, effects = [], registrations = [] } = modules.get(id) ?? {};
  return policySetBy === FAST_REFRESH && !importers.has(id) && effects.length + registrations.length === 0;
}

function underTwoIds({ modules }: RuntimeState): Finding[] {
  const scripts = [...modules.values()].filter(
    ({ id, origin, runs }) => origin === 'app' && runs > 0 && SCRIPT.test(id) && !PART_OF_A_FILE.test(id),
  );
  const byFile = groupBy(
    scripts.toSorted((a, b) => a.id.length - b.id.length),
    ({ id }) => id.replace(/\?.*/, '').toLowerCase(),
  );
  return [...byFile.values()].flatMap(([first, ...others]) => {
    const copies = others.filter((other) => first && isSameCode(first, other));
    if (!first || copies.length === 0) return [];
    const ids = [first, ...copies].map(({ id }) => id);
    return {
      ...common(first.id, ids),
      evidence: ['Both have run, with the same exports and the same size.'],
      fix: 'Import it by one spelling everywhere.',
    };
  });
}

/** Two files may differ in nothing but the case of their names. Compiled code holds its own id a few times. */
function isSameCode(a: ModuleRecord, b: ModuleRecord): boolean {
  const slack = 8 * Math.abs(a.id.length - b.id.length);
  return String(a.exports) === String(b.exports) && Math.abs((a.size ?? 0) - (b.size ?? Infinity)) <= slack;
}

function common(module: string, addresses: string[]): Pick<Finding, 'severity' | 'module' | 'message'> {
  return {
    severity: 'error',
    module,
    message: `${module} runs twice in this page, under the addresses ${list(addresses)}.`,
  };
}
