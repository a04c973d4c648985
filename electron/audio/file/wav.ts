import { AUDIO_LIMITS } from '../../contract/limits';
import { deinterleave, INT16, type SampleFormat } from '../pcm';
import { UnreadableAudio, type ByteReader, type DecodedFile } from './reader';

const BLOCK_BYTES = 1 << 18;
const MAX_CHUNKS = 1000;
const MAX_FORMAT_BYTES = 4096;
/** Programs that cannot seek back to the header leave a size at or just below a 32-bit limit there. */
const UNKNOWN_SIZES = [0, 0x7ffff000, 0x7fffffff, 0x80000000, 0xfffffffe, 0xffffffff];

const [PCM, FLOAT, A_LAW, MU_LAW, EXTENSIBLE] = [1, 3, 6, 7, 0xfffe];

// The two companding laws of ITU-T G.711.
function aLaw(byte: number): number {
  const code = byte ^ 0x55;
  const exponent = (code >> 4) & 7;
  const step = ((code & 15) << 4) + 8;
  return ((code & 0x80 ? 1 : -1) * (exponent ? (step + 256) << (exponent - 1) : step)) / 32_768;
}

function muLaw(byte: number): number {
  const code = ~byte;
  return ((code & 0x80 ? -1 : 1) * (((((code & 15) << 3) + 132) << ((code >> 4) & 7)) - 132)) / 32_768;
}

/** One NaN would spread through every filter after it. */
function finite(sample: number): number {
  return Math.max(-1, Math.min(1, sample)) || 0;
}

function sampleFormats(little: boolean): [tag: number, SampleFormat][] {
  const int24 = (view: DataView, at: number): number =>
    view.getInt8(little ? at + 2 : at) * 65_536 + view.getUint16(little ? at : at + 1, little);
  return [
    [PCM, { bytes: 1, read: (view, at) => (view.getUint8(at) - 128) / 128 }],
    [PCM, little ? INT16 : { bytes: 2, read: (view, at) => view.getInt16(at) / 2 ** 15 }],
    [PCM, { bytes: 3, read: (view, at) => int24(view, at) / 2 ** 23 }],
    [PCM, { bytes: 4, read: (view, at) => view.getInt32(at, little) / 2 ** 31 }],
    [FLOAT, { bytes: 4, read: (view, at) => finite(view.getFloat32(at, little)) }],
    [FLOAT, { bytes: 8, read: (view, at) => finite(view.getFloat64(at, little)) }],
    [A_LAW, { bytes: 1, read: (view, at) => aLaw(view.getUint8(at)) }],
    [MU_LAW, { bytes: 1, read: (view, at) => muLaw(view.getUint8(at)) }],
  ];
}

/** The same encodings under their WebCodecs names, such as pcm-s16be or ulaw. */
export function sampleFormatOf(codec: string): SampleFormat | undefined {
  const [, kind, bits = '8'] = /^pcm-(f|s(?!8)|u(?=8))(\d+)/.exec(codec) ?? [];
  const tag = kind ? (kind === 'f' ? FLOAT : PCM) : { alaw: A_LAW, ulaw: MU_LAW }[codec];
  return findFormat(tag, Number(bits) / 8, !codec.endsWith('be'));
}

function findFormat(tag: number | undefined, bytes: number, little: boolean): SampleFormat | undefined {
  return sampleFormats(little).find(([known, format]) => known === tag && format.bytes === bytes)?.[1];
}

interface Layout {
  format: SampleFormat;
  channels: number;
  sampleRate: number;
}

function damaged(what: string): UnreadableAudio {
  return new UnreadableAudio(`has a damaged WAV header (${what}). Copy or export it again.`);
}

function parseFormat(chunk: Buffer, little: boolean): Layout {
  const view = new DataView(chunk.buffer, chunk.byteOffset, chunk.length);
  const stated = view.getUint16(0, little);
  const tag = stated === EXTENSIBLE && chunk.length >= 26 ? view.getUint16(24, little) : stated;
  const channels = view.getUint16(2, little);
  if (channels === 0 || channels > AUDIO_LIMITS.channels) throw damaged(`${channels} channels`);
  const bits = view.getUint16(14, little);
  const bytes = Math.max(Math.ceil(bits / 8), Math.floor(view.getUint16(12, little) / channels));
  const format = findFormat(tag, bytes, little);
  if (!format) {
    throw new UnreadableAudio(
      `is a WAV file in an encoding that Earmark cannot read (format ${tag}, ${bits} bits). Convert it to PCM WAV or FLAC.`,
    );
  }
  return { format, channels, sampleRate: view.getUint32(4, little) };
}

async function decodeData(
  reader: ByteReader,
  { format, channels, sampleRate }: Layout,
  size?: number,
): Promise<DecodedFile> {
  const frameBytes = format.bytes * channels;
  const blockBytes = BLOCK_BYTES - (BLOCK_BYTES % frameBytes);
  return {
    sampleRate,
    seconds: size === undefined ? undefined : Math.floor(size / frameBytes) / sampleRate,
    heldSeconds: Math.min(size ?? Infinity, (await reader.fileBytes()) ?? 0) / frameBytes / sampleRate,
    async *blocks() {
      for (let left = size ?? Infinity; left > 0; left -= blockBytes) {
        const bytes = await reader.read(Math.min(left, blockBytes));
        if (bytes.length < frameBytes) return;
        yield deinterleave(bytes, format, channels);
      }
    },
  };
}

/** Reads RIFF, its big-endian twin RIFX, and RF64 for files past 4 GB. */
export async function openWav(reader: ByteReader): Promise<DecodedFile> {
  const little = (await reader.readHeader(12)).toString('latin1', 0, 4) !== 'RIFX';
  let layout: Layout | undefined;
  let longSize: number | undefined;
  for (let chunks = 0; chunks < MAX_CHUNKS; chunks++) {
    const header = await reader.readHeader(8);
    const id = header.toString('latin1', 0, 4);
    const size = little ? header.readUInt32LE(4) : header.readUInt32BE(4);
    if (id === 'data') {
      if (!layout) throw damaged('no format before the audio');
      return decodeData(reader, layout, UNKNOWN_SIZES.includes(size) ? longSize : size);
    }
    if (id === 'fmt ' || id === 'ds64') {
      if (size < 16 || size > MAX_FORMAT_BYTES) throw damaged(`a format of ${size} bytes`);
      const chunk = await reader.readHeader(size);
      if (id === 'fmt ') layout = parseFormat(chunk, little);
      else longSize = Number(chunk.readBigUInt64LE(8)) || undefined;
    } else {
      await reader.skipHeader(size);
    }
    // A chunk of odd size is padded with a zero, which some writers leave out.
    if (size % 2 === 1 && (await reader.peek(1))[0] === 0) await reader.read(1);
  }
  throw damaged('no audio');
}
