import { html, nothing, type TemplateResult } from 'lit';
import { styleMap } from 'lit/directives/style-map.js';
import { type Stage, STAGES } from '../../runtime/model/records/trail.ts';
import type { UpdateRecord } from '../../runtime/model/records/update-record.ts';
import { section, subtle } from '../widgets/details.ts';

const MEANINGS: Record<Stage, string> = {
  saved: 'The file changed on disk',
  compiled: 'The server had compiled it',
  sent: 'The server told the page',
  fetched: 'The page had the new code',
  disposed: 'The dispose handlers had run',
  're-run': 'The modules had run again',
  rendered: 'The document first changed',
};

/** How far a save got, and when. Stages are in the order of their times, which differs between runtimes. */
export function trailSection({ trail = {} }: UpdateRecord): TemplateResult | typeof nothing {
  const reached = STAGES.flatMap((stage) =>
    trail[stage] === undefined ? [] : [{ stage, time: trail[stage] }],
  );
  reached.sort((a, b) => a.time - b.time);
  const [first, last] = [reached[0], reached.at(-1)];
  if (!first || !last) return nothing;
  const percentAt = (time: number): number => (100 * (time - first.time)) / (last.time - first.time || 1);
  const rows = reached.map(({ stage, time }, index) => {
    const from = percentAt(reached[index - 1]?.time ?? time);
    const bar = styleMap({ marginLeft: `${from}%`, width: `${percentAt(time) - from}%` });
    return html`<span title=${MEANINGS[stage]}>${stage}</span>
      <span class="lane"><span class="bar" style=${bar}></span></span>
      <span class="figure">${Math.round(time - first.time)} ms</span>`;
  });
  const unseen = STAGES.filter((stage) => trail[stage] === undefined);
  return section(
    'Trail',
    html`<div class="trail">${rows}</div>
      ${unseen.length > 0 ? html`<p>${subtle(`Not seen: ${unseen.join(', ')}`)}</p>` : nothing}`,
  );
}
