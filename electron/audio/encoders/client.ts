import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import type { WorkerLauncher } from '../../workers/launcher';
import { SupervisedWorker } from '../../workers/supervisor';
import { int16FromFloats } from '../pcm';
import { wavHeader } from '../wav-bytes';
import { ENCODED_RATE, type CompressedSound, type SoundFormat } from './formats';
import type { Encoded, EncoderWorkerApi } from './worker';

const TIMEOUT_MS = 60_000;

/** The largest sizes stand for "up to the end". */
function openEndedWavHeader(): Buffer {
  return wavHeader(0, ENCODED_RATE).fill(0xff, 4, 8).fill(0xff, 40, 44);
}

/** Encodes mono sound as it comes. The codecs run in a process of their own, which starts on first use. */
export class Encoders {
  private readonly worker: SupervisedWorker<EncoderWorkerApi>;
  private readonly outputs = new Map<number, PassThrough>();
  private opened = 0;

  constructor(launch: WorkerLauncher) {
    this.worker = new SupervisedWorker(launch, 'encoder', {
      onNotice: (notice) => this.outputs.get((notice as Encoded).id)?.write((notice as Encoded).bytes),
    });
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
    const output = new PassThrough();
    const stop = new AbortController();
    // The process starts while the first sound is made.
    this.worker.start().catch(() => {});
    let opening: Promise<void> | undefined;
    const feed = async (): Promise<void> => {
      for await (const samples of sounds) {
        stop.signal.throwIfAborted();
        await (opening ??= this.worker.call('open', { id, format }, TIMEOUT_MS));
        await this.worker.call('push', { id, samples }, TIMEOUT_MS);
        if (output.writableNeedDrain) await once(output, 'drain', { signal: stop.signal });
      }
      await this.worker.call('finish', { id }, TIMEOUT_MS);
    };
    this.outputs.set(id, output);
    feed().then(
      () => output.end(),
      (error: Error) => output.destroy(error),
    );
    try {
      yield* output;
    } finally {
      stop.abort();
      this.outputs.delete(id);
      opening?.then(() => this.worker.call('drop', { id }, TIMEOUT_MS)).catch(() => {});
    }
  }
}
