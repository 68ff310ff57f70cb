import { html, nothing, type TemplateResult } from 'lit';
import { count } from '../../common/format.ts';
import { fileOf } from '../../runtime/analysis/files.ts';
import type { Barrel } from '../../runtime/analysis/hotspots/barrels.ts';
import { type Cut, freedBy } from '../../runtime/analysis/hotspots/cuts.ts';
import { type Cycle, ringThrough } from '../../runtime/analysis/hotspots/cycles.ts';
import { explainHotspot, HOTSPOT_FIXES } from '../../runtime/analysis/hotspots/explain.ts';
import type { Hotspot } from '../../runtime/analysis/hotspots/index.ts';
import { type Import, UpdateFlow } from '../../runtime/analysis/hotspots/update-flow.ts';
import { problemsOf } from '../../runtime/analysis/problems.ts';
import { predictSave } from '../../runtime/analysis/rules/index.ts';
import { problemsSection } from '../problems/problem-details.ts';
import type { UpdatePath } from '../updates/neighbourhood.ts';
import { pathPicture, type PictureOptions } from '../updates/path-picture.ts';
import type { ViewContext } from '../view-context.ts';
import { lines, listSection, section } from '../widgets/details.ts';
import { moduleReference } from '../widgets/links.ts';
import { importLine } from './import-link.ts';

/** Each costs the page a source map. */
const MOST_IMPORT_LINES = 20;
const MOST_OTHER_IMPORTERS = 2;

interface Evidence {
  picture: UpdatePath & PictureOptions;
  modules: [title: string, ids: readonly string[]];
}

/** Gathering it reads the whole graph, and a hotspot is replaced when that changes. */
const gathered = new WeakMap<Hotspot, Evidence>();

export function hotspotDetails(context: ViewContext, hotspot: Hotspot): TemplateResult {
  const evidence = gathered.get(hotspot) ?? gather(new UpdateFlow(context.session.runtime), hotspot);
  gathered.set(hotspot, evidence);
  const { picture, modules } = evidence;
  const [first, ...others] = importsOf(hotspot);
  const shown = others.slice(0, MOST_IMPORT_LINES);
  const title = `${hotspot.kind === 'cycle' ? 'Other imports to remove' : 'Other imports of it'} (${others.length})`;
  return html`
    <p class="lead">${explainHotspot(hotspot)}</p>
    ${section(
      'Fix',
      html`${first && importLine(context, first)}
        <p>${HOTSPOT_FIXES[hotspot.kind]}</p>`,
    )}
    ${
      hotspot.kind === 'cut'
        ? problemsSection(
            context,
            problemsOf(context.session.runtime).filter(
              ({ module, severity }) => module === hotspot.imported && severity !== 'info',
            ),
          )
        : nothing
    }
    ${section('Path', pathPicture(context, picture, picture))}
    ${
      shown.length > 0
        ? section(
            title,
            lines(shown, (edge) => importLine(context, edge), others.length),
          )
        : nothing
    }
    ${listSection(...modules, (id) => moduleReference(context, id))}
  `;
}

/** The lines to edit, the most useful first. */
export function importsOf(hotspot: Hotspot): Import[] {
  if (hotspot.kind === 'cut') return [hotspot];
  if (hotspot.kind === 'cycle') return hotspot.closedBy;
  return hotspot.importers.map((importer) => ({ importer, imported: hotspot.module }));
}

function gather(flow: UpdateFlow, hotspot: Hotspot): Evidence {
  if (hotspot.kind === 'cut') return ofCut(flow, hotspot);
  return hotspot.kind === 'barrel' ? ofBarrel(hotspot) : ofCycle(flow, hotspot);
}

function ofCut(flow: UpdateFlow, cut: Cut): Evidence {
  const { runtime } = flow;
  const { importer, imported, frees } = cut;
  const { blockers, boundaries } = predictSave(runtime, [imported]);
  const [blocker] = blockers;
  const others = runtime.importers.membersOf(imported).filter((id) => fileOf(runtime, id) !== importer);
  const accepting = others.filter((id) => boundaries.includes(id));
  const shownOthers = [...new Set([...accepting, ...others])].slice(0, MOST_OTHER_IMPORTERS);
  const chain = blocker?.chain ?? [imported, importer];
  const picture = {
    changed: [imported],
    path: [...stepsOf(chain), ...shownOthers.map((id): [string, string] => [imported, id])],
    boundaries: accepting.filter((id) => shownOthers.includes(id)),
    blockers: blocker ? [blocker] : [],
    roles: new Map([[imported, frees > 1 ? `and ${count(frees - 1, 'file')} behind it` : 'saved']]),
    marked: stepsOf(chain)[0],
    mostNodes: 9,
  };
  return { picture, modules: ['Would be hot', freedBy(flow, cut)] };
}

function ofBarrel({ module, members, importers, saved }: Barrel): Evidence {
  const path = [...stepsOf([saved, module]), ...importers.flatMap((id) => stepsOf([module, id]))];
  const roles = new Map([
    [saved, 'saved'],
    [module, 'barrel'],
  ]);
  const picture = { changed: [saved], path, boundaries: [], blockers: [], roles, mostNodes: 4 };
  return { picture, modules: ['Behind the barrel', members] };
}

function ofCycle(flow: UpdateFlow, { members, closedBy: [closing] }: Cycle): Evidence {
  const path = stepsOf(ringThrough(flow, closing));
  const roles = new Map([[closing.imported, 'imported back']]);
  const picture = {
    changed: [closing.imported],
    path,
    boundaries: [],
    blockers: [],
    roles,
    marked: path[0],
    mostNodes: 7,
  };
  return { picture, modules: ['In the cycle', members.toSorted()] };
}

function stepsOf(chain: string[]): [string, string][] {
  return chain.slice(1).map((importer, index) => [chain[index] as string, importer]);
}
