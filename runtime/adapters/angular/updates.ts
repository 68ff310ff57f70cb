import type { ModuleFacts } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { reportFault } from '../../agent/page/guard.ts';
import { pause } from '../../agent/page/natives.ts';
import { onResource } from '../../agent/page/resource-log.ts';
import { idOfPath } from '../bundlers/path-id.ts';
import type { MessageTaker } from '../bundlers/vite-connection.ts';
import type { ViteMessage } from '../vite/vite-client.ts';
import { handling } from './file-rows.ts';

/** The server sends the messages of one build in one go: one for the stylesheets, and one for each component. */
const SAME_BUILD_MS = 100;
/** An update goes on without a name, or without its timing, rather than wait longer. */
const PATIENCE_MS = 3000;

const NO_FILE_FOUND =
  'ng serve asked for a reload and named no file, and Hotscope found no change in the sources that it had read. ng serve also reloads for index.html, for an asset, for a file that only re-exports or that only the server runs, and for a part of the app that this page has not loaded.';
const NOT_SWAPPED =
  'ng serve asked for a reload, although only templates or styles of this page have changed. It does so when the same build has changed something else, such as an asset.';

export interface AngularParts {
  host: AdapterHost;
  rowOf(id: string): ModuleFacts | undefined;
  /** The files that differ from the last build that was read. */
  findSaved(): Promise<string[]>;
}

/** One message of a hot update. */
interface Swap {
  timestamp: number;
  /** The script of the component that it is for; none for the page's stylesheets. */
  component?: string;
  deliver(): void;
}

interface Build {
  timestamp: number;
  swaps: Swap[];
  isDelivered: boolean;
}

/** Makes one update of the messages of each build, and finds the saved file, which none of them names. */
export class AngularUpdates implements MessageTaker {
  isApplying = false;
  private lastBuild?: Build;
  private admitting: Promise<unknown> = Promise.resolve();
  private lastSwap?: Promise<unknown>;
  private failure?: string;
  private hasReload = false;

  constructor(private readonly parts: AngularParts) {}

  take(message: ViteMessage, deliver: () => void): boolean {
    if (message.type === 'update') {
      this.parts.host.status.update({ compileError: undefined });
      const [update] = message.updates;
      // An empty one takes the error overlay away.
      if (!update) return false;
      this.takeSwap({ timestamp: update.timestamp, deliver });
    } else if (message.type === 'custom' && message.event === 'angular:component-update') {
      const { id, timestamp } = message.data as { id: string; timestamp: number };
      this.takeSwap({ timestamp, component: scriptOf(id), deliver });
    } else if (message.type === 'full-reload') {
      this.takeReload(deliver);
    } else {
      return false;
    }
    return true;
  }

  /** The page has told the server that a swap threw, which the server answers with a reload. */
  swapFailed({ id, message: stack = '' }: { id: string; message?: string }): void {
    const [message = ''] = stack.split('\n');
    this.failure = `Angular could not swap a component, and ng serve then reloads the page: ${message}`;
    this.parts.host.updates.threw('run', scriptOf(id), Object.assign(new Error(message), { stack }));
  }

  private takeSwap(swap: Swap): void {
    const { host } = this.parts;
    if (this.lastBuild && swap.timestamp - this.lastBuild.timestamp < SAME_BUILD_MS) {
      this.lastBuild.swaps.push(swap);
      return this.lastBuild.isDelivered ? swap.deliver() : undefined;
    }
    const build: Build = (this.lastBuild = { swaps: [swap], isDelivered: false, timestamp: swap.timestamp });
    // The name is worth a wait only if the update has to wait anyway.
    const early = host.updates.holding ? this.findSaved() : undefined;
    const apply = async (): Promise<void> => {
      this.isApplying = build.isDelivered = true;
      await Promise.all(build.swaps.map((each) => this.deliver(each)));
      const saved = await host.updates.offTheClock(early ?? this.findSaved());
      host.updates.identify(saved);
      if (!build.swaps.some((each) => this.isForThisPage(each))) host.updates.ignored({ kind: 'not-loaded' });
      this.isApplying = false;
    };
    this.admit(early, (changed) => {
      // A component's message brings its template and its styles, whichever has changed.
      const what = build.swaps.some(({ component }) => component) ? 'component' : 'styles';
      const handledBy = { kind: 'framework', ...handling(what) } as const;
      this.lastSwap = host.updates.receive({
        trigger: 'save',
        changed,
        handledBy,
        trail: { sent: swap.timestamp },
        apply,
      });
    });
  }

  private takeReload(deliver: () => void): void {
    const { host, rowOf } = this.parts;
    const { failure } = this;
    // The place of a failure has to be found before the page goes.
    this.admit(failure ? this.lastSwap?.then(() => []) : this.findSaved(), (changed) => {
      // Each tab in which a swap fails has the server ask all of them.
      if (this.hasReload && changed.length === 0) return;
      this.hasReload = true;
      const isByCode = changed.some((id) => rowOf(id)?.notUpdatableBecause);
      const otherReason = failure ?? (changed.length > 0 ? NOT_SWAPPED : NO_FILE_FOUND);
      void host.updates.receive({
        trigger: changed.length > 0 ? 'save' : 'server',
        changed,
        reloadReason: isByCode ? undefined : otherReason,
        apply: () => host.updates.reloadUnlessHeld(deliver),
      });
    });
  }

  /** In the order in which they came. */
  private admit(saved: Promise<string[]> | undefined, receive: (changed: string[]) => void): void {
    this.admitting = Promise.all([saved, this.admitting])
      .then(([changed = []]) => receive(changed))
      .catch(reportFault);
  }

  /** Settles when the page has fetched the new template or styles. Nothing says when they are in place. */
  private async deliver(swap: Swap): Promise<void> {
    const fetched = Promise.withResolvers<void>();
    const stop = onResource(({ name }) => name.includes(`t=${swap.timestamp}`) && fetched.resolve());
    swap.deliver();
    if (this.isForThisPage(swap)) await Promise.race([fetched.promise, pause(PATIENCE_MS)]);
    stop();
  }

  private isForThisPage({ component }: Swap): boolean {
    return component === undefined || Boolean(this.parts.rowOf(component)?.runs);
  }

  private findSaved(): Promise<string[]> {
    const saved = this.parts.findSaved().catch(reportFault);
    return Promise.race([saved, pause(PATIENCE_MS)]).then((found) => found ?? []);
  }
}

/** A component's id is the path of its script, and its name. */
function scriptOf(component: string): string {
  return idOfPath(decodeURIComponent(component).replace(/@[^@]*$/, ''));
}
