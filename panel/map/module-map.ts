import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { join } from 'lit/directives/join.js';
import { repeat } from 'lit/directives/repeat.js';
import { styleMap } from 'lit/directives/style-map.js';
import { formatNumber } from '../../common/format.ts';
import { type Action, button } from '../widgets/controls.ts';
import { formatBytes, sum } from '../widgets/format.ts';
import { icon, type IconName } from '../widgets/icons.ts';
import { LightElement } from '../widgets/light-element.ts';
import { Memo } from '../widgets/memo.ts';
import { isMenuKey, openMenu } from '../widgets/menu.ts';
import { type MappedFile, neighbourOf, type PlacedTile, placeTiles, type Tile } from './tiles.ts';

/** Worst first. Each has a pattern as well as a colour, and an icon where there is room. */
const LOOKS = {
  problem: 'error',
  reload: 'reload',
  ignored: 'skip',
  hot: 'check',
  loaded: 'info',
} satisfies Record<string, IconName>;
export type Look = keyof typeof LOOKS;
const ALL_LOOKS = Object.keys(LOOKS) as Look[];

const LINE_HEIGHT = 14;

export interface MapModel {
  lookOf(id: string): Look;
  open(id: string): void;
  menuOf(id: string): Action[][];
}

/** The app's files by folder, each as large as its code. It fires `pick` with the id of the chosen file. */
@customElement('module-map')
export class ModuleMap extends LightElement {
  @property({ attribute: false }) model!: MapModel;
  @property({ attribute: false }) files: readonly MappedFile[] = [];
  @property({ attribute: false }) selected?: string;

  @state() private cursor?: string;
  /** The folders and bundles that the user has gone into, outermost first. */
  @state() private zooms: { name: string; ids: ReadonlySet<string> }[] = [];
  @state() private size = { width: 0, height: 0 };

  private shown: readonly MappedFile[] = [];
  private tiles: PlacedTile[] = [];
  private readonly placed = new Memo<PlacedTile[]>();
  private readonly resizes = new ResizeObserver(() => requestAnimationFrame(() => this.measure()));

  override connectedCallback(): void {
    super.connectedCallback();
    this.updateComplete.then(() => this.area && this.resizes.observe(this.area));
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.resizes.disconnect();
  }

  override focus(): void {
    this.area?.focus();
  }

  private get area(): HTMLElement | null {
    return this.querySelector('.tiles');
  }

  protected override willUpdate(changed: PropertyValues): void {
    const { files, selected, size } = this;
    if (changed.has('selected') && selected !== undefined) {
      this.cursor = selected;
      this.zooms = this.zooms.filter(({ ids }) => ids.has(selected));
    }
    const zoom = this.zooms.findLast(({ ids }) => files.some(({ id }) => ids.has(id)));
    this.shown = zoom ? files.filter(({ id }) => zoom.ids.has(id)) : files;
    this.tiles = this.placed.of([files, zoom, size], () =>
      size.width > 0 && this.shown.length > 0 ? placeTiles(this.shown, size.width, size.height) : [],
    );
  }

  protected override render(): TemplateResult {
    const cursorIndex = this.tiles.findIndex(({ key }) => key === this.cursor);
    return html`
      <div
        class="tiles"
        role="listbox"
        tabindex="0"
        aria-label="Map of the app's files"
        aria-activedescendant=${cursorIndex === -1 ? nothing : `tile-${cursorIndex}`}
        @keydown=${this.onKeyDown}
      >
        ${repeat(
          this.tiles,
          ({ key }) => key,
          (tile, index) => this.renderTile(tile, index),
        )}
      </div>
      <div class="legend">
        ${this.zooms.length > 0 ? button(`Out of ${this.zooms.at(-1)?.name}`, () => this.zoomOut()) : nothing}
        ${this.tally(this.shown).map(([look, amount]) => html`<span><span class="swatch" data-look=${look}></span>${look}: ${formatNumber(amount)}</span>`)}
      </div>
    `;
  }

  private renderTile(tile: PlacedTile, index: number): TemplateResult {
    const { kind, key, name, files, left, top, width, height, isTitled } = tile;
    const tally = this.tally(files);
    const [look = 'loaded'] = tally[0] ?? [];
    const outcomes = kind === 'file' ? look : tally.map(([each, amount]) => `${amount} ${each}`).join(', ');
    const size = files.some(({ bytes }) => bytes !== null)
      ? `, ${formatBytes(sum(files.map(({ bytes }) => bytes ?? 0)))}`
      : '';
    const label = `${kind === 'file' ? key : name}: ${outcomes}${size}`;
    const place = styleMap({
      left: `${left}px`,
      top: `${top}px`,
      width: `${width}px`,
      height: `${height}px`,
      '--lines': Math.min(width > 48 ? 3 : 1, Math.floor(height / LINE_HEIGHT)),
    });
    if (kind === 'folder')
      return html`<div
        class="area"
        aria-hidden="true"
        title=${label}
        style=${place}
        @click=${() => this.zoomInto(tile)}
      >
        ${isTitled ? name : nothing}
      </div>`;
    const isSelected = files.some(({ id }) => id === this.selected);
    return html`<div
      id="tile-${index}"
      class="tile ${key === this.cursor ? 'cursor' : ''}"
      data-look=${look}
      role="option"
      aria-selected=${isSelected}
      aria-label=${label}
      title=${label}
      style=${place}
      @click=${() => (kind === 'file' ? this.moveTo(tile) : this.activate(tile))}
      @dblclick=${() => kind === 'file' && this.activate(tile)}
      @contextmenu=${(event: Event) => this.showMenu(event, tile)}
    >
      ${width > 30 && height >= LINE_HEIGHT ? html`<span>${look === 'hot' || look === 'loaded' ? nothing : icon(LOOKS[look])}${breakable(name)}</span>` : nothing}
    </div>`;
  }

  private tally(files: readonly MappedFile[]): [Look, number][] {
    const byLook = Map.groupBy(files, ({ id }) => this.model.lookOf(id));
    return ALL_LOOKS.flatMap((look) => (byLook.has(look) ? [[look, byLook.get(look)?.length ?? 0]] : []));
  }

  private onKeyDown(event: KeyboardEvent): void {
    const leaves = this.tiles.filter(({ kind }) => kind !== 'folder');
    const tile = leaves.find(({ key }) => key === this.cursor);
    const next = tile ? neighbourOf(tile, leaves, event.key) : event.key.startsWith('Arrow') && leaves[0];
    if (next) this.moveTo(next);
    else if (event.key === '-' || event.key === 'Backspace') this.zoomOut();
    else if (!tile || event.ctrlKey || event.metaKey) return;
    else if (event.key === '+' || event.key === '=') this.zoomInto(this.folderAround(tile));
    else if (event.key === 'Enter') this.activate(tile);
    else if (isMenuKey(event)) this.showMenu(event, tile);
    else return;
    event.preventDefault();
  }

  /** The largest that is not all that is shown. */
  private folderAround({ files: [file] }: Tile): Tile | undefined {
    return this.tiles.find(
      ({ kind, files }) =>
        kind !== 'file' && files.length < this.shown.length && file && files.includes(file),
    );
  }

  private showMenu(event: Event, { kind, key }: Tile): void {
    openMenu(event, kind === 'file' ? this.model.menuOf(key) : [], this.querySelector('.cursor') ?? this);
  }

  private moveTo({ kind, key }: Tile): void {
    this.cursor = key;
    if (kind === 'file') this.dispatchEvent(new CustomEvent('pick', { detail: key, bubbles: true }));
  }

  private activate(tile: Tile): void {
    if (tile.kind === 'file') this.model.open(tile.key);
    else this.zoomInto(tile);
  }

  private zoomInto(tile: Tile | undefined): void {
    if (!tile || tile.files.length === this.shown.length) return;
    this.zooms = [...this.zooms, { name: tile.name, ids: new Set(tile.files.map(({ id }) => id)) }];
  }

  private zoomOut(): void {
    this.zooms = this.zooms.slice(0, -1);
    this.focus();
  }

  private measure(): void {
    this.size = { width: this.area?.clientWidth ?? 0, height: this.area?.clientHeight ?? 0 };
  }
}

/** A name that must wrap does so between its words. */
function breakable(name: string): unknown {
  return join(name.split(/(?=\.)|(?<=[a-z])(?=[A-Z])/), html`<wbr />`);
}
