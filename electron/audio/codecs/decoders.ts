import { join } from 'node:path';
import type * as Aac from '@audio/decode-aac';
import { OggVorbisDecoder } from '@wasm-audio-decoders/ogg-vorbis';
import { MPEGDecoder } from 'mpg123-decoder';
import { OpusDecoder } from 'opus-decoder';
import { SAMPLE_RATE } from '../../contract/clock';
import { PADDING, tryFrame } from '../file/flac';
import { sampleFormatOf } from '../file/wav';
import { deinterleave } from '../pcm';

export interface Decoded {
  /** Empty while the decoder waits for more, or when the bytes were damaged. */
  channelData: Float32Array[];
  sampleRate: number;
}

export interface Decoder {
  decode(bytes: Uint8Array): Decoded | Promise<Decoded>;
  free(): void;
}

/** What a container says of its audio, in the terms of the WebCodecs codec registry. */
export interface TrackConfig {
  codec: string;
  description: Buffer;
  sampleRate: number;
  numberOfChannels: number;
}

export async function openMp3(): Promise<Decoder> {
  const decoder = new MPEGDecoder();
  await decoder.ready;
  return decoder;
}

/** With no options, it takes an ADTS stream cut anywhere. */
export function openAac(options?: Aac.RawOptions): Promise<Decoder> {
  // The build puts it beside this worker.
  return (require(join(__dirname, 'aac.js')) as typeof Aac).decoder(options);
}

/** Opus decodes straight to the meeting's rate. `head` is laid out in RFC 7845, section 5.1. */
export async function openOpus(head: Buffer, channels: number): Promise<Decoder> {
  const mapping = head[18] && {
    streamCount: head[19],
    coupledStreamCount: head[20],
    channelMappingTable: [...head.subarray(21, 21 + channels)],
  };
  const decoder = new OpusDecoder({ sampleRate: SAMPLE_RATE, channels, ...mapping });
  await decoder.ready;
  return { decode: (packet) => decoder.decodeFrame(packet), free: () => decoder.free() };
}

/** Three headers follow their count and the sizes of the first two, each a sum that ends at a byte below 255. */
function vorbisHeaders(laced: Buffer): { identification: Buffer; setup: Buffer } {
  let at = 1;
  const size = (): number => (laced[at] === 255 ? laced[at++]! + size() : laced[at++]!);
  const [first, second] = [size(), size()];
  return { identification: laced.subarray(at, at + first), setup: laced.subarray(at + first + second) };
}

/** The library takes packets only as parts of Ogg pages, so each is dressed as one. */
async function openVorbis(description: Buffer): Promise<Decoder> {
  const { identification, setup } = vorbisHeaders(description);
  const decoder = new OggVorbisDecoder();
  await decoder.ready;
  const decode = (page: object): Promise<Decoded> => decoder.decodeOggPages([page as never]);
  await decode({ data: identification, codecFrames: [] });
  return {
    decode: (data) => decode({ data: [], codecFrames: [{ data, header: { vorbisSetup: setup } }] }),
    free: () => decoder.free(),
  };
}

/** The description is the start of a FLAC file. */
function openFlacFrames({ description, sampleRate }: TrackConfig): Decoder {
  const depth = ((description.readUInt16BE(20) >> 4) & 31) + 1;
  const frame = (bytes: Uint8Array): Float32Array[] =>
    tryFrame(Buffer.concat([bytes, PADDING]), 0, depth)?.channels ?? [];
  return { decode: (bytes) => ({ channelData: frame(bytes), sampleRate }), free() {} };
}

function openPcm({ codec, sampleRate, numberOfChannels }: TrackConfig): Decoder | undefined {
  const format = sampleFormatOf(codec);
  return (
    format && {
      decode: (bytes) => ({ channelData: deinterleave(bytes, format, numberOfChannels), sampleRate }),
      free() {},
    }
  );
}

/** Undefined for a codec that Earmark lacks. */
export async function openDecoder(config: TrackConfig): Promise<Decoder | undefined> {
  const { codec, description } = config;
  if (codec === 'opus') return openOpus(description, config.numberOfChannels);
  if (codec === 'aac') return openAac(description.length > 0 ? { asc: description } : undefined);
  if (codec === 'alac') return openAac({ alac: description });
  if (codec === 'mp3') return openMp3();
  if (codec === 'vorbis') return openVorbis(description);
  return codec === 'flac' ? openFlacFrames(config) : openPcm(config);
}
