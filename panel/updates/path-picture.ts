import { Graph, layout } from '@dagrejs/dagre';
import { html, nothing, svg, type TemplateResult } from 'lit';
import type { Blocker } from '../../runtime/model/records/update-record.ts';
import type { ViewContext } from '../view-context.ts';
import { shortName } from '../widgets/format.ts';
import { FOLDED, neighbourhoodOf, type UpdatePath } from './neighbourhood.ts';

const CHARACTER_WIDTH = 6.6;
const PADDING = 16;
const LONGEST_NAME = 26;

const BLOCKER_ROLES: Record<Blocker['cause'], string> = {
  entry: 'entry',
  declined: 'declines',
  'forced-decline': 'forced to decline',
  revisited: 'visited twice',
  unimported: 'no importer',
  'not-updatable': 'cannot be sent',
};

interface Box {
  id: string;
  name: string;
  role: string;
  tone: 'changed' | 'accepts' | 'blocks' | 'passes' | 'folded';
  width: number;
  height: number;
  x?: number;
  y?: number;
}

interface Point {
  x: number;
  y: number;
}

interface Arrow extends Partial<Point> {
  points: Point[];
  label?: string;
}

export interface PictureOptions {
  mostNodes?: number;
  /** What to say beneath the names of some modules. */
  roles?: ReadonlyMap<string, string>;
  /** The step to point out, as [module, importer]. */
  marked?: [string, string];
}

const MARK = { label: 'this import', width: 64, height: 12, labelpos: 'r', labeloffset: 4 };

/** Draws an update's way up from the changed modules to where it is accepted or blocked. */
export function pathPicture(
  context: ViewContext,
  update: UpdatePath,
  { mostNodes, roles, marked }: PictureOptions = {},
): TemplateResult | typeof nothing {
  const { nodes, edges, foldedCount } = neighbourhoodOf(update, mostNodes);
  if (edges.length === 0) return nothing;

  // The library's keys are indexes, so that an id such as "constructor" means nothing to it.
  const graph = new Graph().setGraph({ rankdir: 'BT', nodesep: 12, ranksep: 22, marginx: 2, marginy: 2 });
  const boxes = nodes.map((id) => boxOf(id, update, foldedCount, roles?.get(id)));
  boxes.forEach((box, index) => graph.setNode(String(index), box));
  for (const [from, to] of edges) {
    const isMarked = from === marked?.[0] && to === marked[1];
    graph.setEdge(String(nodes.indexOf(from)), String(nodes.indexOf(to)), isMarked ? { ...MARK } : {});
  }
  layout(graph);

  const arrows: Arrow[] = graph.edges().map((edge) => graph.edge(edge));
  const points = arrows.flatMap((arrow) => arrow.points);
  // The layout's size covers the boxes, and not an arrow that goes round them.
  const { height = 0, width: widthOfBoxes = 0 } = graph.graph();
  const left = Math.min(0, ...points.map(({ x }) => x - 2));
  const width = Math.max(widthOfBoxes, ...points.map(({ x }) => x + 2)) - left;
  return html`<div class="picture">
    <svg
      width=${width}
      height=${height}
      viewBox="${left} 0 ${width} ${height}"
      role="group"
      aria-label="The path of the update"
    >
      <marker id="arrow" viewBox="0 0 6 6" refX="6" refY="3" markerWidth="6" markerHeight="6" orient="auto">
        <path d="M0 0l6 3-6 3z" />
      </marker>
      ${arrows.map(drawArrow)} ${boxes.map((box) => drawBox(context, box))}
    </svg>
  </div>`;
}

function drawArrow({ points, label, x = 0, y = 0 }: Arrow): TemplateResult {
  return svg`<g class=${label ? 'marked' : nothing}>
    <polyline points=${points.map((point) => `${point.x},${point.y}`).join(' ')} marker-end="url(#arrow)" />
    ${label ? svg`<text x=${x} y=${y + 4}>${label}</text>` : nothing}
  </g>`;
}

function boxOf(
  id: string,
  { changed, boundaries, blockers }: UpdatePath,
  foldedCount: number,
  given?: string,
): Box {
  const blocker = blockers.find(({ chain }) => chain.at(-1) === id);
  const [isChanged, accepts] = [changed.includes(id), boundaries.includes(id)];
  const role = [
    given ?? (isChanged && 'changed'),
    accepts && 'accepts',
    blocker && BLOCKER_ROLES[blocker.cause],
  ]
    .filter(Boolean)
    .join(', ');
  const tone =
    id === FOLDED ? 'folded' : blocker ? 'blocks' : accepts ? 'accepts' : isChanged ? 'changed' : 'passes';
  const fullName = id === FOLDED ? `${foldedCount} more` : shortName(id);
  const name = fullName.length > LONGEST_NAME ? `…${fullName.slice(1 - LONGEST_NAME)}` : fullName;
  return {
    id,
    name,
    role,
    tone,
    width: Math.max(name.length, role.length) * CHARACTER_WIDTH + PADDING,
    height: role ? 34 : 22,
  };
}

function drawBox(
  context: ViewContext,
  { id, name, role, tone, width, height, x = 0, y = 0 }: Box,
): TemplateResult {
  const loaded = context.session.runtime.modules.has(id);
  const choose = (): unknown => loaded && context.showModule(id);
  return svg`<g
    class="box ${tone}"
    transform="translate(${x} ${y})"
    role=${loaded ? 'button' : nothing}
    tabindex=${loaded ? 0 : nothing}
    @click=${choose}
    @keydown=${({ key }: KeyboardEvent) => (key === 'Enter' || key === ' ') && choose()}
  >
    <title>${id || name}</title>
    <rect x=${-width / 2} y=${-height / 2} width=${width} height=${height} rx="4" />
    <text y=${role ? -2 : 4}>${name}</text>
    <text class="role" y="11">${role}</text>
  </g>`;
}
