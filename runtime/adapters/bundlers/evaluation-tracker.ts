import type { AdapterHost } from '../../agent/host.ts';
import { natives } from '../../agent/page/natives.ts';

/** Tracks the evaluation of a module whose code we cannot put a `finally` around. One that throws or awaits never says that it has stopped. */
export class EvaluationTracker {
  private end?: () => void;

  constructor(private readonly host: AdapterHost) {}

  get isOpen(): boolean {
    return this.end !== undefined;
  }

  begin(id: string, resumed = false): void {
    this.close();
    natives.queueMicrotask(() => this.close());
    this.end = this.host.modules.running(id, resumed);
  }

  close(): void {
    this.end?.();
    this.end = undefined;
  }
}
