import type { UpdateRecord } from '../../model/records/update-record.ts';
import { coalesce } from '../page/coalesce.ts';
import { guard, guardAsync } from '../page/guard.ts';
import { pause } from '../page/natives.ts';
import type { Locator } from '../stacks/locator.ts';
import { CodeChanges, type CodeParts } from './code-changes.ts';
import { PageSignals } from './page-signals.ts';

/** Longer than any library waits before it renders an update; Fast Refresh takes 30 ms. */
const RENDER_MS = 50;
/** From then on a component that is still the old one will stay so. */
const TAKEN_MS = 400;
/** What happens later than this is no longer told with the update. */
const WATCH_MS = 2000;
const NEWS_DELAY_MS = 20;

export type Seen = Required<Pick<UpdateRecord, 'observed' | 'trail'>>;

export interface AftermathParts extends CodeParts {
  locator: Locator;
  /** Brings the table of modules up to date. */
  flushModules(): void;
}

/** Watches the page from just before one update until the libraries have rendered it, and a little longer. */
export class Aftermath {
  private readonly code: CodeChanges;
  private readonly page: PageSignals;
  private isOver = false;
  private hasRendered = false;
  private work: Promise<unknown> = Promise.resolve();

  constructor(
    readonly updateId: number,
    private readonly parts: AftermathParts,
    private readonly onSeen: (seen: Seen) => void,
  ) {
    this.code = new CodeChanges(parts);
    this.page = new PageSignals(
      parts.locator,
      coalesce(NEWS_DELAY_MS, () => this.hasRendered && this.review()),
    );
  }

  get isWatching(): boolean {
    return !this.isOver;
  }

  get seen(): Seen {
    const { renderedAt: rendered } = this.page;
    return { observed: [...this.page.observed, ...this.code.observed], trail: rendered ? { rendered } : {} };
  }

  replacing(id: string): void {
    if (!this.isOver) this.code.replacing(id);
  }

  /** The runtime is done with the update. */
  applied(update: UpdateRecord): void {
    this.page.applied();
    // A task of its own, so that the app renders first.
    this.enqueue(async () => {
      await pause(0);
      this.parts.flushModules();
      await this.code.compareExports(update);
      if (this.code.rendersLater) await pause(RENDER_MS);
      this.hasRendered = true;
      if (!this.isOver) this.code.compareComponents();
    });
    void this.review();
    void pause(TAKEN_MS).then(() => this.lookAgain(true));
    void pause(WATCH_MS).then(async () => {
      await this.lookAgain(false);
      this.stop();
    });
  }

  /** For a page that is about to reload, and has no time for more. */
  seeNow(): Seen {
    if (!this.isOver) guard(() => this.code.compareComponents());
    return this.seen;
  }

  stop(): void {
    this.isOver = true;
    this.page.stop();
    void this.enqueue(() => this.code.release());
  }

  /** Resolves when all that can be seen by now has been told. */
  review(): Promise<unknown> {
    return this.enqueue(async () => {
      if (!this.isOver) await this.page.review();
      const lostProvider = this.code.observed.some(({ kind }) => kind === 'provider-lost');
      if (this.page.hasErrors || lostProvider) await this.code.findContexts();
      this.onSeen(this.seen);
    });
  }

  private lookAgain(atComponents: boolean): Promise<unknown> | undefined {
    if (this.isOver) return undefined;
    this.enqueue(() => {
      if (this.isOver) return;
      // Later, the user's own clicks would count as the update's doing.
      if (atComponents) this.code.compareComponents();
      this.code.findOldComponents();
    });
    return this.review();
  }

  private enqueue(step: () => unknown): Promise<unknown> {
    return (this.work = this.work.then(() => guardAsync(step)));
  }
}
