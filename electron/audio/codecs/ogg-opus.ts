import { Encoder } from '@evan/opus/wasm/index.js';
import { EncodedAudioPacketSource, EncodedPacket, OggOutputFormat, Output, StreamTarget } from 'mediabunny';
import { int16FromFloats, joinSamples } from '../pcm';

const BITS_A_SECOND = 32_000;
const COMPLEXITY = 3;
const [SET_BITRATE, SET_COMPLEXITY, GET_LOOKAHEAD] = [4002, 4010, 4027];
const FRAME_SECONDS = 0.02;

/** Takes mono sound in pieces of any length, one call at a time. */
export interface SoundWriter {
  add(samples: Float32Array): Promise<void>;
  finish(): Promise<void>;
  cancel(): Promise<void>;
}

/** RFC 7845, section 5.1. It counts the encoder's delay at 48 kHz. */
export function opusHead(rate: number, delaySamples: number): Buffer {
  const head = Buffer.alloc(19);
  head.write('OpusHead\x01\x01');
  head.writeUInt16LE((delaySamples * 48_000) / rate, 10);
  head.writeUInt32LE(rate, 12);
  return head;
}

/** `write` gets the file's bytes strictly in order. */
export async function openOggOpus(
  rate: number,
  pageSeconds: number,
  write: (bytes: Uint8Array) => void,
): Promise<SoundWriter> {
  const encoder = new Encoder({ channels: 1, sample_rate: rate, application: 'audio' });
  encoder.ctl(SET_BITRATE, BITS_A_SECOND);
  encoder.ctl(SET_COMPLEXITY, COMPLEXITY);
  const delay = encoder.ctl(GET_LOOKAHEAD);
  const decoderConfig = {
    codec: 'opus',
    numberOfChannels: 1,
    sampleRate: 48_000,
    description: opusHead(rate, delay),
  };
  const target = new StreamTarget(new WritableStream({ write: ({ data }) => write(data) }));
  const output = new Output({ format: new OggOutputFormat({ maximumPageDuration: pageSeconds }), target });
  const source = new EncodedAudioPacketSource('opus');
  output.addAudioTrack(source);
  await output.start();

  const frame = Math.round(rate * FRAME_SECONDS);
  let rest: Float32Array = new Float32Array(0);
  let encoded = 0;
  async function add(samples: Float32Array): Promise<void> {
    for (rest = joinSamples([rest, samples]); rest.length >= frame; rest = rest.subarray(frame)) {
      const data = encoder.encode(int16FromFloats(rest.subarray(0, frame)));
      await source.add(new EncodedPacket(data, 'key', (encoded - delay) / rate, FRAME_SECONDS), {
        decoderConfig,
      });
      encoded += frame;
    }
  }
  return {
    add,
    async finish() {
      // Silence pushes the last sound through the encoder's delay, and fills the last frame.
      await add(new Float32Array(delay + frame - 1));
      await output.finalize();
    },
    cancel: () => output.cancel(),
  };
}
