import { FLACDecoder } from '@wasm-audio-decoders/flac';
import { UnreadableAudio, type ByteReader, type DecodedFile } from './reader';

/** Small, because a block of digital silence decodes to thousands of times its size. */
const BLOCK_BYTES = 1 << 14;
const STREAM_INFO_BYTES = 34;
const MAX_METADATA_BLOCKS = 1000;

/** Skips all other metadata, in which cover art could pass for a frame. See RFC 9639, section 8. */
async function readStreamInfo(reader: ByteReader): Promise<Buffer> {
  await reader.readHeader(4);
  let info: Buffer | undefined;
  for (let blocks = 0; blocks < MAX_METADATA_BLOCKS; blocks++) {
    const header = await reader.readHeader(4);
    const size = header.readUIntBE(1, 3);
    if (blocks === 0 && size === STREAM_INFO_BYTES) info = await reader.readHeader(size);
    else await reader.skipHeader(size);
    if (!info) break;
    if (header[0]! & 0x80) return info;
  }
  throw new UnreadableAudio('has a damaged FLAC header. Copy or export it again.');
}

export async function openFlac(reader: ByteReader): Promise<DecodedFile> {
  const info = await readStreamInfo(reader);
  return {
    sampleRate: info.readUIntBE(10, 3) >> 4,
    frames: info.readUIntBE(13, 5) % 2 ** 36 || undefined,
    async *blocks() {
      const decoder = new FLACDecoder();
      await decoder.ready;
      try {
        for (let ended = false; !ended;) {
          const bytes = await reader.read(BLOCK_BYTES);
          ended = bytes.length < BLOCK_BYTES;
          const parts = bytes.length >= 4 ? [await decoder.decode(bytes)] : [];
          if (ended) parts.push(await decoder.flush());
          for (const part of parts) if (part.samplesDecoded > 0) yield part.channelData;
        }
      } finally {
        decoder.free();
      }
    },
  };
}
