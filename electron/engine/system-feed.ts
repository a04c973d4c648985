import type { AudioSource } from '../audio/source';
import { messageOf } from '../contract/errors';
import type { SystemAudioState } from '../contract/events';
import type { LiveMeeting } from './live-meeting';

export interface SystemInput {
  capture: SystemAudioState['capture'];
  source: AudioSource;
}

export interface SystemFeedListeners {
  onState(state: SystemAudioState | null): void;
  onFault(message: string): void;
}

/** Carries system audio into a live meeting. Whatever becomes of it, the microphone goes on. */
export class SystemFeed {
  private input: SystemInput | undefined;
  private switchOff = new AbortController();
  private running: Promise<void> = Promise.resolve();

  constructor(
    private readonly live: LiveMeeting,
    stop: AbortSignal,
    private readonly listeners: SystemFeedListeners,
  ) {
    stop.addEventListener('abort', () => this.switchOff.abort());
  }

  use(input: SystemInput | undefined): void {
    if (input === this.input) return;
    this.input = input;
    this.switchOff.abort();
    const { signal } = (this.switchOff = new AbortController());
    this.running = this.running.then(() => (input ? this.run(input, signal) : this.listeners.onState(null)));
  }

  /** Resolves when the meeting has the last sample. */
  close(): Promise<void> {
    this.switchOff.abort();
    return this.running;
  }

  private async run({ capture, source }: SystemInput, stop: AbortSignal): Promise<void> {
    let current: string | undefined;
    const report = (fault: string | undefined): void => {
      if (fault === current) return;
      current = fault;
      this.listeners.onState({ capture, fault });
      if (fault) this.listeners.onFault(`${fault} The microphone is still recorded.`);
    };
    try {
      const events = source(stop);
      this.listeners.onState({ capture });
      for await (const event of events) {
        report(event.type === 'warning' ? event.message : undefined);
        if (event.type !== 'audio') continue;
        // Only now, so that a capture that never works leaves an ordinary meeting.
        await this.live.openSystem();
        this.live.hear('system', event.samples);
      }
    } catch (error) {
      report(messageOf(error));
    }
  }
}
