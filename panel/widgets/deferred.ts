import type { ReactiveControllerHost } from 'lit';

const SHORTEST_DELAY_MS = 50;
/** The work takes at most one part in this many of the panel's time. */
const REST_FACTOR = 10;

/** A costly result that never delays a frame: it is worked out a little later, and until then the last one stands. */
export class Deferred<Value> {
  private last?: { subject: unknown; version: unknown; value: Value; tookMs: number };
  private wanted?: { subject: unknown; versionOf(): unknown; compute(): Value };

  constructor(private readonly host: ReactiveControllerHost) {}

  /** Undefined until there is a result for this subject. */
  of(subject: unknown, versionOf: () => unknown, compute: () => Value): Value | undefined {
    const { last } = this;
    const isKnown = last !== undefined && last.subject === subject;
    if (isKnown && last.version === versionOf()) return last.value;
    if (!this.wanted)
      setTimeout(() => this.work(), Math.max(SHORTEST_DELAY_MS, REST_FACTOR * (last?.tookMs ?? 0)));
    this.wanted = { subject, versionOf, compute };
    return isKnown ? last.value : undefined;
  }

  private work(): void {
    if (!this.wanted) return;
    const { subject, versionOf, compute } = this.wanted;
    this.wanted = undefined;
    const startedAt = performance.now();
    const value = compute();
    this.last = { subject, version: versionOf(), value, tookMs: performance.now() - startedAt };
    this.host.requestUpdate();
  }
}
