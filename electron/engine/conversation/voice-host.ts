import { Speaker } from '../../tts/speaker';
import { findVoice } from '../../tts/voices';
import type { SpeechHost } from '../speech-loader';

/** Keeps the chosen voice loaded. Choosing another ends the old one's worker. */
export class VoiceHost {
  private current: { id: string; stop: AbortController; speaker: Promise<Speaker> } | undefined;

  constructor(private readonly host: SpeechHost) {}

  /** After a failure, a new call tries again. */
  speaker(id: string): Promise<Speaker> {
    if (this.current?.id === id) return this.current.speaker;
    this.close();
    const stop = new AbortController();
    const speaker = this.load(id, stop.signal);
    this.current = { id, stop, speaker };
    speaker.catch(() => this.current?.speaker === speaker && this.close());
    return speaker;
  }

  close(): void {
    this.current?.stop.abort();
    this.current = undefined;
  }

  private async load(id: string, signal: AbortSignal): Promise<Speaker> {
    const { distFolder, launch } = this.host;
    const files = await findVoice(id, distFolder, (model) => this.host.install(model, () => {}, signal));
    signal.throwIfAborted();
    const speaker = new Speaker(launch, files);
    signal.addEventListener('abort', () => speaker.close());
    await speaker.ready();
    return speaker;
  }
}
