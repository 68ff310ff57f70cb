import { FROM_AGENT_EVENT, PRESENT_MESSAGE, TO_AGENT_EVENT } from '../../model/bridge.ts';
import type { Command } from '../../model/commands.ts';
import type { ModelEvent } from '../../model/events.ts';
import type { AgentMessage, PanelMessage } from '../../model/messages.ts';
import { snapshotEvents, takeSnapshot } from '../../model/snapshot.ts';
import type { Agent } from '../agent.ts';
import { coalesce } from '../page/coalesce.ts';
import { describeThrown } from '../page/describe-thrown.ts';
import { guard, reportFault } from '../page/guard.ts';
import { listen, natives } from '../page/natives.ts';

const BATCH_DELAY_MS = 16;
/** A batch ends with the event that takes it past this many characters. */
const BATCH_LENGTH = 256 * 1024;

/** The agent's end of the line to a panel. It sends nothing on a page without a runtime. */
export class PageBridge {
  private readonly outbox: ModelEvent[] = [];
  private readonly flushSoon = coalesce(BATCH_DELAY_MS, () => this.flush());
  private holdIsThePanels = false;

  constructor(
    private readonly agent: Agent,
    private readonly channel: EventTarget = window,
  ) {
    agent.onFound.add(() => this.sendText(PRESENT_MESSAGE));
    listen(channel, TO_AGENT_EVENT, (event) =>
      guard(() => this.receive(JSON.parse((event as CustomEvent).detail))),
    );
  }

  private receive(message: PanelMessage): void {
    switch (message.type) {
      case 'probe':
        this.agent.probe();
        if (this.agent.runtimes.size > 0) this.sendText(PRESENT_MESSAGE);
        return;
      case 'connect':
        return this.connect();
      case 'disconnect':
        return this.disconnect();
      case 'command':
        void this.answer(message.id, message.command);
    }
  }

  private connect(): void {
    for (const { modules } of this.agent.runtimes.values()) modules.flush();
    this.outbox.splice(0, Infinity, ...snapshotEvents(takeSnapshot(this.agent.state)));
    this.flush();
    this.agent.setWatcher((event) => {
      this.outbox.push(event);
      this.flushSoon();
    });
    this.agent.settle().catch(reportFault);
  }

  private disconnect(): void {
    this.outbox.length = 0;
    this.agent.setWatcher(undefined);
    if (this.holdIsThePanels) this.agent.execute({ type: 'hold', mode: 'off' }).catch(reportFault);
    this.holdIsThePanels = false;
  }

  private async answer(id: number, command: Command): Promise<void> {
    let answer: AgentMessage;
    try {
      if (command.type === 'hold') this.holdIsThePanels = command.mode !== 'off';
      answer = { type: 'result', id, result: (await this.agent.execute(command)) ?? null };
    } catch (error) {
      answer = { type: 'error', id, message: describeThrown(error).message.replace(/^Error: /, '') };
    }
    this.flush();
    this.sendText(JSON.stringify(answer));
  }

  private flush(): void {
    let batch = '';
    const events = this.outbox.splice(0);
    events.forEach((event, index) => {
      batch += (batch && ',') + JSON.stringify(event);
      if (batch.length < BATCH_LENGTH && index < events.length - 1) return;
      this.sendText(`{"type":"events","events":[${batch}]}`);
      batch = '';
    });
  }

  private sendText(detail: string): void {
    natives.dispatchEvent.call(this.channel, new CustomEvent(FROM_AGENT_EVENT, { detail }));
  }
}
