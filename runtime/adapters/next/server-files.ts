import type { ModuleFacts } from '../../agent/adapter.ts';
import type { ModulesHost } from '../../agent/host.ts';
import { NEXT, serverComponentFiles } from '../../libraries/next.ts';

/** The server components that the page has shown. None of them runs in it, and yet a save of one changes it. */
export class ServerFiles {
  readonly ids = new Set<string>();

  constructor(
    private readonly modules: ModulesHost,
    private readonly idOf: (file: string) => string,
  ) {}

  look(): void {
    for (const id of serverComponentFiles().map(this.idOf)) {
      if (!this.ids.has(id)) this.modules.touch(id);
      this.ids.add(id);
    }
  }

  describe(id: string): ModuleFacts | undefined {
    return this.ids.has(id) ? { runs: 0, handledBy: { framework: NEXT, what: 'server-code' } } : undefined;
  }
}
