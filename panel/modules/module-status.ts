import { html, nothing, type TemplateResult } from 'lit';
import { formatNumber } from '../../common/format.ts';
import { partsOf } from '../../runtime/analysis/files.ts';
import type { Outlook } from '../../runtime/analysis/save-outlook.ts';
import type { ModuleRecord } from '../../runtime/model/records/module-record.ts';
import type { RuntimeState } from '../../runtime/model/state.ts';
import { status } from '../widgets/controls.ts';
import { subtle } from '../widgets/details.ts';

/** A file is run in its parts, and its own module may only pass them on. */
export function withParts(runtime: RuntimeState, module: ModuleRecord): ModuleRecord[] {
  return [module, ...partsOf(runtime, module.id)];
}

/** The policy in force, and who set it. */
export function policyStatus(
  { overrides }: RuntimeState,
  { id, ownPolicy, policySetBy }: ModuleRecord,
): TemplateResult {
  const forced = overrides.get(id)?.policy;
  if (forced) return status('waiting', 'flag', `${forced} (forced)`);
  if (ownPolicy === 'none') return subtle('none');
  return html`<span title="Set by ${policySetBy ?? 'the module'}"
    >${ownPolicy} ${policySetBy ? subtle(`by ${policySetBy}`) : nothing}</span
  >`;
}

export function saveStatus({ outcome, reruns, warnings }: Outlook): TemplateResult {
  if (outcome === 'ignored') return status('plain', 'skip', 'ignored');
  if (outcome === 'reload') return status('warning', 'reload', 'reload');
  const hot = warnings.length > 0 ? status('warning', 'warning', 'hot') : status('good', 'check', 'hot');
  return html`<span title=${warnings.join(' ') || nothing}>${hot}</span
    >${subtle(`re-runs ${formatNumber(reruns.length)}`)}`;
}

/** The heading under which a module is folded away; undefined for the app's own. */
export function packageGroup(module: ModuleRecord | undefined): string | undefined {
  if (!module || module.origin === 'app') return undefined;
  if (isGenerated(module)) return module.packageName ?? 'generated modules';
  return `${module.origin}: ${module.packageName ?? 'other'}`;
}

export function isGenerated({ packageName }: ModuleRecord): boolean {
  return /^(generated|virtual) modules$/.test(packageName ?? '');
}
