import type { AdapterHost } from '../../agent/adapter.ts';
import type { UpdateError } from '../../model/update-record.ts';

/** An error passes through each importer of the module that threw it. This reports it once, for the first. */
export class ErrorReporter {
  private readonly reported = new Set<unknown>();

  constructor(private readonly host: AdapterHost) {}

  threw(action: UpdateError['action'], id: string, error: unknown): void {
    if (this.reported.has(error)) return;
    this.reported.add(error);
    this.host.threw(action, id, error);
  }

  /** Runs the app's code, which throws as it would without us. */
  watch<Result>(action: UpdateError['action'], id: string, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      this.threw(action, id, error);
      throw error;
    }
  }

  /** A new update starts. */
  reset(): void {
    this.reported.clear();
  }
}
