import { appFilesOf } from '../../runtime/analysis/files.ts';
import { decodeAgentMessage } from '../../runtime/model/messages.ts';
import { decodeRecording, encodeRecording } from '../../runtime/model/recording.ts';
import type { HoldMode } from '../../runtime/model/records/update-record.ts';
import type { SiteStatus, Transport, TransportListener } from '../transport.ts';
import type { Frame } from './frame.ts';
import { DisconnectedError, LiveFrame } from './live-frame.ts';
import { recordFrame } from './record-frame.ts';
import { RecordedFrame } from './recorded-frame.ts';
import { Session } from './session.ts';

/** How long a frame that has gone is still shown, in case it is only reloading. */
const RELOAD_GRACE_MS = 3000;

export interface Message {
  kind: 'error' | 'info';
  text: string;
}

/** What the panel shows: the tab's frames as the transport reports them, or else a recording. */
export class Store implements TransportListener {
  site?: SiteStatus;
  recording?: { name: string; exportedAt: string; frames: Frame[] };
  message?: Message;
  /** Called after each change, possibly many times a frame. */
  onChange?: () => void;
  private readonly liveFrames = new Map<number, LiveFrame>();
  private readonly removals = new Map<number, ReturnType<typeof setTimeout>>();
  /** A reload ends a page's hold, so the panel sets it again on each new page. */
  private wantedHold: HoldMode = 'off';
  private chosenKey?: string;

  constructor(readonly transport: Transport) {
    transport.start(this);
  }

  get frames(): Frame[] {
    return this.recording?.frames ?? [...this.liveFrames.values()].sort((a, b) => a.id - b.id);
  }

  get sessions(): Session[] {
    return this.frames.flatMap((frame) =>
      [...frame.state.runtimes.values()].map(
        (runtime) => new Session(frame, runtime, (work) => this.report(work)),
      ),
    );
  }

  /** The one that the user chose; until then, the one of the first frame with the most modules of the app's own. */
  get session(): Session | undefined {
    const { sessions } = this;
    const inFirstFrame = sessions.filter(({ frame }) => frame === sessions[0]?.frame);
    return (
      sessions.find(({ key }) => key === this.chosenKey) ??
      inFirstFrame.sort((a, b) => countAppModules(b) - countAppModules(a))[0]
    );
  }

  choose(key: string): void {
    this.chosenKey = key;
    this.onChange?.();
  }

  say(message: Message | undefined): void {
    this.message = message;
    this.onChange?.();
  }

  /** Shows the user why `work` failed, if it does. */
  report(work: Promise<unknown>): void {
    work.catch(
      (error: Error) =>
        error instanceof DisconnectedError || this.say({ kind: 'error', text: error.message }),
    );
  }

  hold(mode: HoldMode): void {
    this.wantedHold = mode;
    for (const frame of this.liveFrames.values()) {
      const done = frame.execute({ type: 'hold', mode });
      // Another frame may be one that cannot hold.
      this.report(frame === this.session?.frame ? done : done.catch(() => {}));
    }
  }

  async exportRecording(withAttachments: boolean): Promise<string> {
    const frames = await Promise.all(this.frames.map((frame) => recordFrame(frame, withAttachments)));
    return encodeRecording(frames, new Date());
  }

  async openRecording(file: File): Promise<void> {
    try {
      const { exportedAt, frames } = await decodeRecording(file);
      this.recording = {
        name: file.name,
        exportedAt,
        frames: frames.map((frame, id) => new RecordedFrame(id, frame)),
      };
      this.say(undefined);
    } catch (error) {
      this.say({ kind: 'error', text: `Could not open ${file.name}. ${(error as Error).message}` });
    }
  }

  closeRecording(): void {
    this.recording = undefined;
    this.onChange?.();
  }

  frameOpened(id: number, url: string): void {
    clearTimeout(this.removals.get(id));
    const frame = this.liveFrames.get(id) ?? new LiveFrame(id, (message) => this.transport.send(id, message));
    this.liveFrames.set(id, frame);
    frame.open(url);
    if (this.wantedHold !== 'off') frame.execute({ type: 'hold', mode: this.wantedHold }).catch(() => {});
    this.onChange?.();
  }

  frameClosed(id: number): void {
    this.liveFrames.get(id)?.close();
    const remove = (): void => {
      this.liveFrames.delete(id);
      this.removals.delete(id);
      this.onChange?.();
    };
    this.removals.set(id, setTimeout(remove, RELOAD_GRACE_MS));
    this.onChange?.();
  }

  received(id: number, text: unknown): void {
    const decoded = decodeAgentMessage(text);
    if (!decoded.ok)
      return this.say({ kind: 'error', text: `A message from the page was ignored: ${decoded.problem}.` });
    this.liveFrames.get(id)?.receive(decoded.value);
    this.onChange?.();
  }

  siteChanged(status: SiteStatus): void {
    this.site = status;
    this.onChange?.();
  }
}

function countAppModules({ runtime }: Session): number {
  return appFilesOf(runtime).length;
}
