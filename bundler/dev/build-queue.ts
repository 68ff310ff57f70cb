import { setImmediate as nextTurn } from 'node:timers/promises';

/** A missing file or package can turn up anywhere, so it is looked for rather than watched for. */
const RETRY_INTERVAL_MS = 500;

/** Runs one build at a time, each for all the files that have changed since the last. */
export class BuildQueue {
  private readonly changedFiles = new Set<string>();
  private work: Promise<void> = Promise.resolve();
  private retryTimer?: NodeJS.Timeout;

  constructor(
    /** Resolves to whether the app is sound. Until it is, this is called again and again with no files. */
    private readonly build: (files: ReadonlySet<string>) => Promise<boolean>,
    private readonly onError: (error: Error) => void,
  ) {}

  add(file: string): void {
    this.changedFiles.add(file);
    this.append(() => (this.changedFiles.size > 0 ? this.run() : undefined));
  }

  /** Resolves once every file that has been added is built. */
  idle(): Promise<void> {
    return this.work;
  }

  async close(): Promise<void> {
    await this.idle();
    clearTimeout(this.retryTimer);
  }

  private append(step: () => Promise<void> | undefined): void {
    this.work = this.work
      // One save is several events, which all arrive in this turn.
      .then(() => nextTurn())
      .then(step)
      .catch(this.onError);
  }

  private async run(): Promise<void> {
    const files = new Set(this.changedFiles);
    this.changedFiles.clear();
    const isSound = await this.build(files);
    clearTimeout(this.retryTimer);
    if (!isSound) this.retryTimer = setTimeout(() => this.append(() => this.run()), RETRY_INTERVAL_MS);
  }
}
