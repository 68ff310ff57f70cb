import type { AdapterHost, IncomingUpdate } from '../../agent/host.ts';
import { guardAsync } from '../../agent/page/guard.ts';
import { NextApp } from '../next/next-app.ts';
import type { AnnouncedBuild, NextBundler } from '../next/next-bundler.ts';
import type { SocketListener } from './dev-socket.ts';
import { readableId } from './module-names.ts';

type Arrival = Omit<IncomingUpdate, 'apply'>;

/** Joins what Next does about a save with webpack's update for it. */
export class NextOnWebpack implements NextBundler {
  readonly styleHeading = /^\/\*!\*+!\*\\\n {2}!\*{3} css (.*?)(?: \(\d+\))? \*{3}!\n {2}\\\*+\/$/m;
  readonly app: NextApp;
  /** Those whose updates have not arrived, oldest first. */
  private readonly builds: (AnnouncedBuild & { saved?: string[] })[] = [];

  constructor(
    readonly label: string,
    host: AdapterHost,
    private readonly announcements: SocketListener,
    private readonly isLoaded: (id: string) => boolean,
  ) {
    this.app = new NextApp(host, this);
  }

  fileOf(name: string): string {
    return readableId(name);
  }

  serverFileOf(_source: string, script: string): string {
    return readableId(decodeURI(script).replace('webpack-internal:///', ''));
  }

  onBuild(announced: AnnouncedBuild): void {
    const build: (typeof this.builds)[number] = announced;
    this.builds.push(build);
    void guardAsync(async () => (build.saved = await build.files));
    this.announcements.onBuild(build.hash, 'update', build.deliver);
  }

  /** A global stylesheet, or a server component's new import, brings an update of modules that never ran here. */
  complete(arrival: Arrival, hash?: string): Arrival {
    const index = this.builds.findIndex((build) => build.hash === hash);
    const build = this.builds
      .splice(0, index === -1 ? Infinity : index + 1)
      .findLast(({ handledBy }) => handledBy);
    if (!build?.handledBy || arrival.changed.some(this.isLoaded)) return arrival;
    const styles = arrival.changed.filter((id) => this.app.styles.get(id));
    if (styles.length === 0 || build.saved?.length)
      return { ...arrival, changed: build.saved ?? [], handledBy: build.handledBy };
    return { ...arrival, changed: styles, handledBy: { ...build.handledBy, what: 'styles' } };
  }
}
