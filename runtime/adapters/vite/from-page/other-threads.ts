import { afterCall, afterConstruct } from '../../../agent/page/intercept.ts';
import { natives } from '../../../agent/page/natives.ts';
import type { Resource } from '../../../agent/page/resource-log.ts';

/** Within this time, a worker has asked for what its blob imports. */
const START_MS = 1000;
const KEPT_STARTS = 200;

/** The browser lists the modules of a worker or a worklet as if the page had imported them. This tells them apart. */
export class OtherThreads {
  private readonly scripts = new Set<string>();
  /** When each worker was started whose code cannot be read. */
  private blobStarts: number[] = [];

  constructor() {
    for (const name of ['Worker', 'SharedWorker'])
      afterConstruct(name, (_, [script, options]) => options?.type === 'module' && this.note(script));
    if (isSecureContext) afterCall(Worklet.prototype, 'addModule', (_, [script]) => this.note(script));
  }

  mayHaveAskedFor({ name, startTime }: Resource): boolean {
    return (
      this.scripts.has(name) ||
      this.blobStarts.some((time) => startTime >= time && startTime < time + START_MS)
    );
  }

  private note(script: string | URL): void {
    const { href, protocol } = new URL(script, document.baseURI);
    if (protocol.startsWith('http')) this.scripts.add(href);
    else this.blobStarts = [...this.blobStarts.slice(1 - KEPT_STARTS), natives.now()];
  }
}
