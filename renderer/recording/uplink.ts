import type { EngineClient } from '../../electron/contract/commands';
import type { PageGap } from '../../electron/contract/page-audio';
import { DisconnectedError } from '../engine/socket-bridge';

const RETRY_MS = 250;
/** Well under the contract's limit for one message. */
const MAX_BATCH_CHUNKS = 30;
/** About ten minutes. An engine that has been away for longer is not coming back for this meeting. */
const MAX_WAITING_CHUNKS = 20_000;

export function toBase64(chunks: Int16Array[]): string {
  const bytes = chunks.map((chunk) => new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength));
  return btoa(bytes.map((part) => String.fromCharCode(...part)).join(''));
}

/** Sends the page's audio to the engine in order. It holds audio until `open`, and while the connection is down. */
export class Uplink {
  private readonly waiting: Int16Array[] = [];
  private readonly gapsBefore = new WeakMap<Int16Array, PageGap>();
  private gap: PageGap | undefined;
  private sampleRate = 0;
  private phase: 'holding' | 'open' | 'closed' = 'holding';
  private sending: Promise<void> | undefined;

  constructor(
    private readonly engine: EngineClient,
    private readonly channel: 'microphone' | 'system' = 'microphone',
  ) {}

  push(samples: Int16Array, sampleRate: number): void {
    if (this.gap) this.gapsBefore.set(samples, this.gap);
    this.gap = undefined;
    if (this.waiting.length < MAX_WAITING_CHUNKS) this.waiting.push(samples);
    this.sampleRate = sampleRate;
    void this.flush();
  }

  /** Says that audio was missed before the next that is pushed. */
  markGap(gap: PageGap): void {
    this.gap = gap;
  }

  open(): void {
    this.phase = 'open';
    void this.flush();
  }

  close(): void {
    this.phase = 'closed';
  }

  /** Resolves when the engine has all that was pushed. */
  async flush(): Promise<void> {
    while (this.phase === 'open' && this.waiting.length > 0) {
      await (this.sending ??= this.sendBatch().finally(() => (this.sending = undefined)));
    }
  }

  private async sendBatch(): Promise<void> {
    const batch = this.waiting.slice(0, MAX_BATCH_CHUNKS);
    const nextGap = batch.findIndex((chunk, at) => at > 0 && this.gapsBefore.has(chunk));
    if (nextGap > 0) batch.length = nextGap;
    try {
      await this.engine.call('pushAudio', {
        pcm: toBase64(batch),
        sampleRate: this.sampleRate,
        channel: this.channel,
        afterGap: this.gapsBefore.get(batch[0]!),
      });
    } catch (error) {
      // Any other refusal means that the recording has ended, which the engine reports by itself.
      if (error instanceof DisconnectedError) return new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
    this.waiting.splice(0, batch.length);
  }
}
