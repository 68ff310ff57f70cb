import type { IncomingUpdate, StatusHost } from '../../agent/host.ts';
import { offerPlugin } from '../bundlers/attach.ts';
import type { Bundle } from './bundle.ts';
import { Concatenation } from './concatenation.ts';
import type { ModuleIds } from './module-ids.ts';
import type { Stylesheets } from './stylesheets.ts';
import { readUpdate } from './update-files.ts';
import type { Manifest, RawId } from './webpack-runtime.ts';

const UNNAMED_SAVE =
  "The dev server has compiled a save that no module of this page shows. Hotscope's plugin names each saved file.";
const CONCATENATED = {
  topic: 'modules',
  text: 'This build joins several files into one module, and only the file that imports the others has a row. To see each, add to its config:',
  code: 'optimization: { concatenateModules: false }',
} as const;
const SCRIPT = /\.([cm]?[jt]sx?|json)$/;

export interface Subject extends Pick<IncomingUpdate, 'changed' | 'handledBy'> {
  /** A sentence for its reason. */
  remark?: string;
}

/** Says what an update is for, from what is in it and from the files that the server saw being saved, if it tells those. */
export class UpdateSubjects {
  private readonly concatenation: Concatenation;

  constructor(
    private readonly bundle: Bundle,
    private readonly status: StatusHost,
    private readonly ids: ModuleIds,
    private readonly stylesheets: Stylesheets,
  ) {
    this.concatenation = new Concatenation(bundle.require);
  }

  /** `code` is that of the update, if it has been read already. */
  async of(updated: RawId[], manifests: Manifest[], saved: string[] = [], code?: string): Promise<Subject> {
    const { ids, stylesheets } = this;
    const restyling = stylesheets.changedBy(manifests, updated);
    const joined = updated.filter((name) => this.concatenation.joinsFiles(name));
    if (joined.length > 0 && saved.length === 0)
      return this.ofJoined(updated, joined, code ?? (await this.codeOf(manifests)));
    // A script's update does not wait for stylesheets.
    if (updated.some((name) => SCRIPT.test(ids.fileOf(name)))) return { changed: this.idsOf(updated, saved) };

    const styles = await restyling;
    const changed = this.idsOf(updated, saved.length > 0 ? saved : (styles?.files ?? []));
    if (changed.length === 0) this.noteUnnamed();
    if (!styles || updated.length > 0) return { changed };
    const remark = saved.length > 0 ? undefined : styles.remark;
    return { changed, remark, handledBy: { kind: 'framework', ...stylesheets.handledBy } };
  }

  /** The id of a file that the server names by its path on disk, if the page has code from it. */
  fileAt(pathOnDisk: string): string | undefined {
    const path = pathOnDisk.replaceAll('\\', '/');
    const files = [...this.ids.allFiles(), ...this.stylesheets.fileIds];
    return files.filter((id) => path.endsWith(id)).sort((a, b) => b.length - a.length)[0];
  }

  noteUnnamed(): void {
    const { plugin, kind, frameworkNamesSaves } = this.bundle;
    if (!plugin && !frameworkNamesSaves)
      this.status.notify('saves', offerPlugin(kind, 'updates', UNNAMED_SAVE));
  }

  noteConcatenation(): void {
    if (this.concatenation.isUsed) this.status.notify('concatenation', CONCATENATED);
  }

  private ofJoined(updated: RawId[], joined: RawId[], code: string): Subject {
    const files = new Set(joined.flatMap((name) => this.concatenation.changedFiles(name, code)));
    // A save can rename variables in the files beside it, so of several none is sure.
    const hasOther = updated.some((name) => !joined.includes(name) && name in this.bundle.require.m);
    if (files.size === 1 && !hasOther) return { changed: this.idsOf(updated, [...files]) };
    const modules = joined.map((name) => this.ids.of(name)).join(', ');
    const remark = `The build joins other files into ${modules}, and the page cannot tell which of them was saved.`;
    return { changed: this.idsOf(updated, []), remark };
  }

  private async codeOf([manifest]: Manifest[]): Promise<string> {
    const { bundle } = this;
    return (manifest && (await readUpdate(bundle, manifest, bundle.hash).catch(() => undefined))?.code) ?? '';
  }

  /** The saved files come first. */
  private idsOf(updated: RawId[], saved: string[]): string[] {
    const { bundle, ids } = this;
    const isSaved = (name: RawId): boolean => saved.includes(ids.fileOf(name));
    // An update also brings what a save imports for the first time.
    const replaced = updated.filter((name) => name in bundle.require.m || isSaved(name));
    const names = replaced.length > 0 ? replaced : updated;
    const files = new Set(names.map((name) => ids.fileOf(name)));
    // A saved file may be no module of the page: a Sass partial, a stylesheet, or one in a chunk that is not loaded.
    const others = saved.filter((id) => !files.has(id) && (names.length === 0 || !ids.hasFile(id)));
    return [...new Set([...others, ...[...names.filter(isSaved), ...names].map((name) => ids.of(name))])];
  }
}
