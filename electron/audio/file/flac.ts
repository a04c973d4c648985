import { readFrame, type FlacFrame } from './flac-frame';
import { MAX_GAP_SECONDS, UnreadableAudio, type ByteReader, type DecodedFile } from './reader';

const READ_BYTES = 1 << 18;
/** For the bit reader, which reads whole words. */
export const PADDING = Buffer.alloc(4);
const STREAM_INFO_BYTES = 34;
const MAX_METADATA_BLOCKS = 1000;
/** In one read. Random bytes give about ten, and each can cost as much as a whole frame. */
const MAX_FALSE_STARTS = 500;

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

/** Yields each intact frame, and searches past whatever lies between them. */
async function* readFrames(
  reader: ByteReader,
  depth: number,
  maxFrameBytes: number,
): AsyncIterable<FlacFrame> {
  let rest: Buffer = Buffer.alloc(0);
  for (let ended = false; !ended;) {
    const more = await reader.read(READ_BYTES + maxFrameBytes);
    ended = more.length < READ_BYTES + maxFrameBytes;
    const bytes = Buffer.concat(ended ? [rest, more, PADDING] : [rest, more]);
    const limit = ended ? bytes.length : bytes.length - maxFrameBytes;
    let [at, falseStarts] = [0, 0];
    while (at < limit) {
      const mayStart = bytes[at] === 0xff && bytes[at + 1]! >> 1 === 0x7c;
      const frame = mayStart ? tryFrame(bytes, at, depth) : undefined;
      if (mayStart && !frame && ++falseStarts > MAX_FALSE_STARTS)
        throw new UnreadableAudio('is too damaged to read. Copy or export it again.');
      at = frame?.end ?? at + 1;
      if (frame) yield frame;
    }
    rest = bytes.subarray(at);
  }
}

export function tryFrame(bytes: Buffer, start: number, depth: number): FlacFrame | undefined {
  try {
    return readFrame(bytes, start, depth);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

export async function openFlac(reader: ByteReader): Promise<DecodedFile> {
  const info = await readStreamInfo(reader);
  const blockSize = info.readUInt16BE(2);
  const sampleRate = info.readUIntBE(10, 3) >> 4;
  const channelCount = ((info[12]! >> 1) & 7) + 1;
  const depth = ((info.readUInt16BE(12) >> 4) & 31) + 1;
  // Twice the size of a frame with no compression at all.
  const maxFrameBytes = 1024 + Math.ceil((blockSize * channelCount * depth) / 4);
  return {
    sampleRate,
    seconds: (info.readUIntBE(13, 5) % 2 ** 36) / sampleRate || undefined,
    async *blocks() {
      let next: number | undefined;
      // A file that was written as a stream may state only the widest bounds for its blocks.
      let stride = 0;
      for await (const frame of readFrames(reader, depth, maxFrameBytes)) {
        stride = Math.max(stride, frame.channels[0]!.length);
        const position = frame.position(stride);
        const lostFrames = position - (next ?? position);
        if (lostFrames > 0 && lostFrames < MAX_GAP_SECONDS * sampleRate) yield { lostFrames };
        next = position + frame.channels[0]!.length;
        yield frame.channels;
      }
    },
  };
}
