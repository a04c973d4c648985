import { open } from 'node:fs/promises';
import { detectFormat } from '../file/format';
import { ByteReader, type DecodedFile } from '../file/reader';
import { openAac, openMp3 } from './decoders';
import { Gatherer } from './gatherer';

const READ_BYTES = 1 << 16;
/** A few frames. The decoder tells only the last one's rate, and joined files may change it. */
const DECODE_BYTES = 1 << 10;
const FIRST_FRAME_BYTES = 64;

/** Most encoders put the number of frames in the first one, after "Xing" or "Info" and a word of flags. */
function promisedFrames(start: Buffer): number | undefined {
  const at = start.toString('latin1').search(/Xing|Info/);
  return at >= 0 && at + 12 <= start.length && start[at + 7]! & 1 ? start.readUInt32BE(at + 8) : undefined;
}

/** MP3 and AAC with no container, whose decoders find the frames themselves. */
export function openFrameStream(path: string, format: 'mp3' | 'adts'): DecodedFile {
  const decoded: DecodedFile = {
    sampleRate: 0,
    seconds: undefined,
    async *blocks() {
      const file = await open(path);
      const decoder = await (format === 'mp3' ? openMp3() : openAac());
      try {
        const reader = new ByteReader(file);
        // Past the tags, in which cover art could pass for a frame.
        await detectFormat(reader, path);
        const frames = format === 'mp3' && promisedFrames(await reader.peek(FIRST_FRAME_BYTES));
        const { size } = await file.stat();
        const gathered = new Gatherer(decoded);
        for (let done = 0, bytes; (bytes = await reader.read(READ_BYTES)).length > 0; done += bytes.length) {
          for (let at = 0; at < bytes.length; at += DECODE_BYTES) {
            const { channelData, sampleRate } = await decoder.decode(bytes.subarray(at, at + DECODE_BYTES));
            if (!channelData[0]?.length) continue;
            if (frames) decoded.seconds ??= (frames * (sampleRate < 32_000 ? 576 : 1152)) / sampleRate;
            decoded.share = (done + at) / size;
            yield* gathered.add(channelData, sampleRate);
          }
        }
        yield* gathered.flush();
      } finally {
        decoder.free();
        await file.close();
      }
    },
  };
  return decoded;
}
