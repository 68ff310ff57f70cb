import { hierarchy, treemap } from 'd3-hierarchy';
import { count } from '../../common/format.ts';
import { fileName, foldersOf, sum } from '../widgets/format.ts';

export interface MappedFile {
  id: string;
  bytes: number | null;
}

/** A folder with tiles in it, one file, or a bundle of files that are each too small to draw. */
export interface Tile {
  kind: 'folder' | 'file' | 'bundle';
  /** A file's is its id. */
  key: string;
  name: string;
  files: readonly MappedFile[];
  children?: Tile[];
}

export interface PlacedTile extends Tile {
  left: number;
  top: number;
  width: number;
  height: number;
  /** Whether a folder has room for its name. */
  isTitled: boolean;
}

const TITLE_HEIGHT = 15;
/** Up to this many files each get a tile. A larger app gets about as many tiles, so that drawing it costs no more. */
const MOST_TILES = 600;
/** Of the average file: a file that is smaller, or of unknown size, still gets enough room to be clicked. */
const SMALLEST_SHARE = 0.15;

/** Outer folders come before what is in them. */
export function placeTiles(files: readonly MappedFile[], width: number, height: number): PlacedTile[] {
  const smallest = (SMALLEST_SHARE * sum(files.map(({ bytes }) => bytes ?? 0))) / files.length || 1;
  const weightOf = (some: readonly MappedFile[]): number =>
    sum(some.map(({ bytes }) => Math.max(bytes ?? 0, smallest)));
  const leastWeight = files.length > MOST_TILES ? (2 * weightOf(files)) / MOST_TILES : 0;
  const paths = new Map(files.map((file) => [file, foldersOf(file.id)]));

  function folderOf(inside: readonly MappedFile[], depth: number): Tile {
    const byFolder = Map.groupBy(inside, (file) => paths.get(file)?.[depth]);
    const own = byFolder.get(undefined) ?? [];
    const folders = [...byFolder].flatMap(([name, members]) => (name === undefined ? [] : [members]));
    const path = paths.get(inside[0] as MappedFile)?.slice(0, depth) ?? [];
    const [name, key] = [path.at(-1) ?? '', `\0${path.join('/')}`];
    if (own.length === 0 && folders.length === 1) {
      const only = folderOf(inside, depth + 1);
      return { ...only, name: [name, only.name].filter(Boolean).join('/') };
    }
    const groups = [...folders, ...own.map((file) => [file])];
    const { large = [], small = [] } = Object.groupBy(groups, (each) =>
      weightOf(each) < leastWeight ? 'small' : 'large',
    );
    const tileOf = (group: MappedFile[]): Tile =>
      paths.get(group[0] as MappedFile)?.length === depth ? fileTile(group) : folderOf(group, depth + 1);
    const children = [...large.map(tileOf), ...bundled(small, (each) => weightOf(each) >= leastWeight)];
    return { kind: 'folder', key, name, files: inside, children };
  }

  const root = hierarchy(folderOf(files, 0))
    .sum((tile) => (tile.children ? 0 : weightOf(tile.files)))
    .sort((a, b) => (b.value ?? 0) - (a.value ?? 0));
  const isTitled = ({ x0, x1, y0, y1 }: Record<'x0' | 'x1' | 'y0' | 'y1', number>): boolean =>
    y1 - y0 > 2.5 * TITLE_HEIGHT && x1 - x0 > 2.5 * TITLE_HEIGHT;
  const layout = treemap<Tile>()
    .size([width, height])
    .round(true)
    .paddingInner(1)
    .paddingOuter((node) => (isTitled(node) ? 2 : 1))
    .paddingTop((node) => (isTitled(node) && node.data.name ? TITLE_HEIGHT : 1));
  return layout(root)
    .descendants()
    .filter(({ data }) => data.name !== '')
    .map((node) => {
      const { data, x0, x1, y0, y1 } = node;
      return { ...data, left: x0, top: y0, width: x1 - x0, height: y1 - y0, isTitled: isTitled(node) };
    });
}

function fileTile(files: MappedFile[]): Tile {
  const id = files[0]?.id ?? '';
  return { kind: 'file', key: id, name: fileName(id) || id, files };
}

function bundled(groups: MappedFile[][], isFull: (files: MappedFile[]) => boolean): Tile[] {
  const bundles: MappedFile[][] = [];
  for (const group of groups) {
    const last = bundles.at(-1);
    if (last && !isFull(last)) last.push(...group);
    else bundles.push([...group]);
  }
  return bundles.map((files) =>
    files.length === 1
      ? fileTile(files)
      : { kind: 'bundle', key: `\0\0${files[0]?.id}`, name: count(files.length, 'file'), files },
  );
}

const DIRECTIONS: Record<string, [x: number, y: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** The tile that an arrow key leads to; `from` itself at the edge, and undefined for any other key. */
export function neighbourOf(from: PlacedTile, tiles: PlacedTile[], key: string): PlacedTile | undefined {
  const [x, y] = DIRECTIONS[key] ?? [];
  if (x === undefined || y === undefined) return undefined;
  const distanceTo = (tile: PlacedTile): number => {
    const across = tile.left + tile.width / 2 - (from.left + from.width / 2);
    const down = tile.top + tile.height / 2 - (from.top + from.height / 2);
    const gapAcross = Math.abs(across) - (tile.width + from.width) / 2;
    const gapDown = Math.abs(down) - (tile.height + from.height) / 2;
    const [ahead, aside, offCentre] = x === 0 ? [gapDown, gapAcross, across] : [gapAcross, gapDown, down];
    if (ahead < 0 || across * x + down * y <= 0) return Infinity;
    return ahead + 4 * Math.max(0, aside + 1) + Math.abs(offCentre) / 10;
  };
  return tiles.reduce((best, tile) => (distanceTo(tile) < distanceTo(best) ? tile : best), from);
}
