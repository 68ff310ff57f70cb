import type { AdapterHost, IncomingUpdate } from '../../agent/host.ts';
import { guardAsync } from '../../agent/page/guard.ts';
import { NEXT } from '../../libraries/next.ts';
import type { CauseOf } from '../../model/records/cause.ts';
import { NextApp } from '../next/next-app.ts';
import type { AnnouncedBuild, NextBundler } from '../next/next-bundler.ts';
import type { SocketListener } from './dev-socket.ts';
import { readableId } from './module-names.ts';

type Arrival = Omit<IncomingUpdate, 'apply'>;

interface Handling {
  handledBy: CauseOf<'framework'>;
  /** The server's files, once they are known. */
  saved: string[];
}

/** Joins what Next does about a save with webpack's update for it. */
export class NextOnWebpack implements NextBundler {
  readonly styleHeading = /^\/\*!\*+!\*\\\n {2}!\*{3} css (.*?)(?: \(\d+\))? \*{3}!\n {2}\\\*+\/$/m;
  readonly app: NextApp;
  /** By the hash of each build whose update has not arrived, oldest first. */
  private readonly handlings = new Map<string, Handling>();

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

  serverFilesOf(sources: string[], script: string): string[] {
    return sources.map(() => readableId(decodeURI(script).replace('webpack-internal:///', '')));
  }

  onBuild({ hash, besides, deliver }: AnnouncedBuild): void {
    if (besides) {
      const handling: Handling = { handledBy: besides.handledBy, saved: [] };
      this.handlings.set(hash, handling);
      void guardAsync(async () => (handling.saved = await besides.files));
    }
    this.announcements.onBuild(hash, 'update', deliver);
  }

  /**
   * A global stylesheet, or a server component's new import, brings an update of modules that never ran here.
   * Only an update that was stopped comes with its hash. Any other leads to the latest build.
   */
  complete(arrival: Arrival, hash?: string): Arrival {
    const handling = hash === undefined ? [...this.handlings.values()].at(-1) : this.handlings.get(hash);
    if (hash === undefined) this.handlings.clear();
    else this.handlings.delete(hash);
    if (arrival.changed.some(this.isLoaded)) return arrival;

    // The server's word of a stylesheet may have come with an earlier build.
    const styles = arrival.changed.filter((id) => this.app.styles.get(id));
    if (styles.length > 0 && !handling?.saved.length)
      return {
        ...arrival,
        changed: styles,
        handledBy: { kind: 'framework', framework: NEXT, what: 'styles' },
      };
    return handling ? { ...arrival, changed: handling.saved, handledBy: handling.handledBy } : arrival;
  }
}
