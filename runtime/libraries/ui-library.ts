import type { RemountReason } from '../model/records/observation.ts';

/** A component as it stood in the page at one moment. */
export interface MountedComponent {
  /** The same object for as long as the component keeps its state. */
  instance: object;
  name: string;
  hasState: boolean;
  children: MountedComponent[];
  /** What its module exports, or the path of its file: whichever the library tells. */
  definition?: unknown;
  file?: string;
}

export interface MountedRoot {
  container: Node;
  root: object;
  /** The module that made it, if that was seen. */
  module?: string;
  isMounted(): boolean;
}

export interface Remount {
  reason: RemountReason;
  detail?: string;
}

/** What the agent knows of a library that renders components. It only reads. */
export interface UiLibrary<Component extends MountedComponent = MountedComponent> {
  name: string;
  /** Empty where the library is not in use. */
  components(): Component[];
  roots?(): MountedRoot[];
  whyRemounted(before: Component, after: Component): Remount;
  lostProvider?(before: Component, after: Component): boolean;
  /** Whether it takes this export's new code by itself, so that an importer may keep the old one. */
  replaces?(exported: unknown): boolean;
}

export function baseName(path: string): string {
  return path.replace(/^.*[/\\]|\.\w+$/g, '');
}
