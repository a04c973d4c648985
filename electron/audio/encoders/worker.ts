import { registerAacEncoder } from '@mediabunny/aac-encoder';
import { registerFlacEncoder } from '@mediabunny/flac-encoder';
import { registerMp3Encoder } from '@mediabunny/mp3-encoder';
import {
  AdtsOutputFormat,
  AudioSample,
  AudioSampleSource,
  FlacOutputFormat,
  Mp3OutputFormat,
  Output,
  StreamTarget,
} from 'mediabunny';
import { openOggOpus, type SoundWriter } from '../codecs/ogg-opus';
import { int16FromFloats } from '../pcm';
import { ENCODED_RATE, type CompressedSound } from './formats';

const BITS_A_SECOND = 64_000;
/** A page is sent when it is full, so its length is a delay. */
const OGG_PAGE_SECONDS = 0.1;

/** Each in the form that never goes back to complete a header. */
const CONTAINERS = {
  mp3: () => new Mp3OutputFormat({ xingHeader: false }),
  aac: () => new AdtsOutputFormat(),
  flac: () => new FlacOutputFormat({ appendOnly: true }),
};

/** An encoder works on after `push` has returned, so its bytes come by themselves. */
export interface Encoded {
  id: number;
  bytes: Uint8Array;
}

export interface EncoderWorkerApi {
  open(params: { id: number; format: CompressedSound }): Promise<void>;
  push(params: { id: number; samples: Float32Array }): Promise<void>;
  /** Resolves after the last bytes. */
  finish(params: { id: number }): Promise<void>;
  drop(params: { id: number }): Promise<void>;
}

async function openWriter(codec: CompressedSound, write: (bytes: Uint8Array) => void): Promise<SoundWriter> {
  if (codec === 'opus') return openOggOpus(ENCODED_RATE, OGG_PAGE_SECONDS, write);
  const target = new StreamTarget(new WritableStream({ write: ({ data }) => write(data) }));
  const output = new Output({ format: CONTAINERS[codec](), target });
  const source = new AudioSampleSource({ codec, ...(codec !== 'flac' && { bitrate: BITS_A_SECOND }) });
  output.addAudioTrack(source);
  await output.start();
  let written = 0;
  return {
    async add(samples) {
      const sample = new AudioSample({
        data: int16FromFloats(samples),
        format: 's16',
        numberOfChannels: 1,
        sampleRate: ENCODED_RATE,
        timestamp: written / ENCODED_RATE,
      });
      written += samples.length;
      await source.add(sample).finally(() => sample.close());
    },
    finish: () => output.finalize(),
    cancel: () => output.cancel(),
  };
}

export function createEncoderWorker(onEncoded: (encoded: Encoded) => void): EncoderWorkerApi {
  registerMp3Encoder();
  registerAacEncoder();
  registerFlacEncoder();
  const writers = new Map<number, SoundWriter>();

  function writerOf(id: number): SoundWriter {
    const writer = writers.get(id);
    if (!writer) throw new Error('The encoder stopped in the middle of the sound.');
    return writer;
  }

  return {
    async open({ id, format }) {
      writers.set(id, await openWriter(format, (bytes) => onEncoded({ id, bytes })));
    },
    push: ({ id, samples }) => writerOf(id).add(samples),
    finish: ({ id }) =>
      writerOf(id)
        .finish()
        .finally(() => writers.delete(id)),
    async drop({ id }) {
      await writers.get(id)?.cancel();
      writers.delete(id);
    },
  };
}
