/**
 * A runtime, or a bundler plugin's client, announces itself by pushing onto one global list.
 * It needs no agent to be there: one that comes later reads the list, and then takes over its `push`.
 */
export const ANNOUNCEMENTS = Symbol.for('hotscope.runtimes');

export interface Announcement {
  /** Picks the adapter. */
  adapter: string;
  /** Whatever that adapter expects. */
  handle: unknown;
}

export function announcements(global: object = globalThis): Announcement[] {
  return ((global as { [ANNOUNCEMENTS]?: Announcement[] })[ANNOUNCEMENTS] ??= []);
}
