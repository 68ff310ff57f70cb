import type { CommandResult, RuntimeCommand } from '../../runtime/model/commands.ts';
import type { Feature } from '../../runtime/model/records/runtime-info.ts';
import type { RuntimeState } from '../../runtime/model/state.ts';
import type { Frame } from './frame.ts';

/** One runtime of one frame: what a view shows and acts on. */
export class Session {
  constructor(
    readonly frame: Frame,
    readonly runtime: RuntimeState,
    private readonly report: (work: Promise<unknown>) => void,
  ) {}

  /** The same after a reload. */
  get key(): string {
    return `${this.frame.id} ${this.runtime.info.id}`;
  }

  /** Why the runtime has nothing to show for a feature; undefined if it has. */
  whyMissing(feature: Feature): string | undefined {
    return this.runtime.info.unavailable[feature];
  }

  /** Why a command cannot be given now; undefined if it can. */
  whyDisabled(feature?: Feature): string | undefined {
    if (this.frame.status === 'recorded') return 'This is a recording, not a running app.';
    if (this.frame.status === 'disconnected') return 'The page is not connected.';
    return feature && this.whyMissing(feature);
  }

  ask<Given extends RuntimeCommand>(command: Given): Promise<CommandResult<Given['type']>> {
    return this.frame.execute({ ...command, runtime: this.runtime.info.id }) as never;
  }

  /** For buttons: a failure is shown to the user. */
  act(command: RuntimeCommand): void {
    this.report(this.ask(command));
  }
}
