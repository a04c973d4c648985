import type { WorkerLauncher } from '../../workers/launcher';
import { SupervisedWorker } from '../../workers/supervisor';
import { int16FromFloats } from '../pcm';
import { wavHeader } from '../wav-bytes';
import { ENCODED_RATE, type CompressedSound, type SoundFormat } from './formats';
import type { EncoderWorkerApi } from './worker';

const TIMEOUT_MS = 60_000;

/** The largest sizes stand for "up to the end". */
function openEndedWavHeader(): Buffer {
  return wavHeader(0, ENCODED_RATE).fill(0xff, 4, 8).fill(0xff, 40, 44);
}

/** Encodes mono sound as it comes. The codecs run in a process of their own, which starts on first use. */
export class Encoders {
  private readonly worker: SupervisedWorker<EncoderWorkerApi>;
  private opened = 0;

  constructor(launch: WorkerLauncher) {
    this.worker = new SupervisedWorker(launch, 'encoder');
  }

  /** Takes sound at `ENCODED_RATE`. It gives nothing, not even a header, before the first sound has come. */
  async *encode(format: SoundFormat, sounds: AsyncIterable<Float32Array>): AsyncIterable<Uint8Array> {
    if (format !== 'wav' && format !== 'pcm') return yield* this.compress(format, sounds);
    let header = format === 'wav' ? [openEndedWavHeader()] : [];
    for await (const samples of sounds) {
      yield Buffer.concat([...header, new Uint8Array(int16FromFloats(samples).buffer)]);
      header = [];
    }
  }

  close(): void {
    this.worker.close();
  }

  private async *compress(
    format: CompressedSound,
    sounds: AsyncIterable<Float32Array>,
  ): AsyncIterable<Uint8Array> {
    const id = ++this.opened;
    // The encoder gets ready while the first sound is made.
    const ready = this.worker.call('open', { id, format }, TIMEOUT_MS);
    ready.catch(() => {});
    try {
      for await (const samples of sounds) {
        await ready;
        const bytes = await this.worker.call('push', { id, samples }, TIMEOUT_MS);
        if (bytes.length > 0) yield bytes;
      }
      await ready;
      yield await this.worker.call('finish', { id }, TIMEOUT_MS);
    } finally {
      ready.then(() => this.worker.call('drop', { id }, TIMEOUT_MS)).catch(() => {});
    }
  }
}
