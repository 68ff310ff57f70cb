import { Task } from '@lit/task';
import type { ReactiveControllerHost } from 'lit';
import type { CommandResult } from '../../runtime/model/commands.ts';
import type { Session } from '../store/session.ts';
import { subtle } from './details.ts';

type Question = 'inspect' | 'read-source';

export interface Subject {
  session: Session;
  module: string;
  /** The question is asked again when this changes. */
  version: unknown;
}

/** What the page says about the selected module, fetched on selection. */
export class Answer<Type extends Question> {
  private readonly task: Task<unknown[], CommandResult<Type> | undefined>;

  constructor(host: ReactiveControllerHost, type: Type, subject: () => Subject | undefined) {
    this.task = new Task<unknown[], CommandResult<Type> | undefined>(host, {
      args() {
        const { session, module, version } = subject() ?? {};
        return [session?.runtime, session?.frame.status, module, version];
      },
      async task() {
        const { session, module = '' } = subject() ?? {};
        return session?.ask({ type, module }) as Promise<CommandResult<Type>> | undefined;
      },
    });
  }

  render(show: (answer: CommandResult<Type>) => unknown): unknown {
    return this.task.render({
      pending: () => subtle('Loading…'),
      complete: (answer) => answer !== undefined && show(answer),
      error: (error) => subtle((error as Error).message),
    });
  }
}
