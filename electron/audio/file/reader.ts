import type { FileHandle } from 'node:fs/promises';

const SKIP_BYTES = 1 << 20;
/** A longer jump in a file's own times is a splice, not a gap. */
export const MAX_GAP_SECONDS = 600;

/** The file is not audio that can be read. The message follows the file's name. */
export class UnreadableAudio extends Error {}

/** An open audio file, past its header. */
export interface DecodedFile {
  /** Of the latest block. A compressed stream may change it on the way. */
  sampleRate: number;
  /** What the header promises, where it says. */
  seconds: number | undefined;
  /** What the file has room for, where its size tells. The header of a cut file promises more. */
  heldSeconds?: number;
  /** How much of the file has been decoded, from 0 to 1, where the header promises nothing. */
  share?: number;
  /** What else is wrong with the file. Each follows the file's name. */
  remarks?: string[];
  /** A block has one array for each channel, or tells of a damaged stretch. */
  blocks(): AsyncIterable<Float32Array[] | { lostFrames: number }>;
}

/** Reads forwards only, so that a pipe works as a file does. */
export class ByteReader {
  private ahead: Buffer = Buffer.alloc(0);

  constructor(private readonly file: FileHandle) {}

  /** Gives fewer bytes only at the end of the file. */
  async read(count: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(count);
    let filled = this.ahead.copy(bytes);
    this.ahead = this.ahead.subarray(filled);
    while (filled < count) {
      const { bytesRead } = await this.file.read(bytes, filled, count - filled, null);
      if (bytesRead === 0) break;
      filled += bytesRead;
    }
    return bytes.subarray(0, filled);
  }

  /** Undefined for a pipe. */
  async fileBytes(): Promise<number | undefined> {
    const stats = await this.file.stat();
    return stats.isFile() ? stats.size : undefined;
  }

  async readHeader(count: number): Promise<Buffer> {
    const bytes = await this.read(count);
    if (bytes.length < count)
      throw new UnreadableAudio('is cut off before any audio. Copy or export it again.');
    return bytes;
  }

  async peek(count: number): Promise<Buffer> {
    const bytes = await this.read(count);
    this.ahead = Buffer.concat([bytes, this.ahead]);
    return bytes;
  }

  async skipHeader(count: number): Promise<void> {
    for (let left = count; left > 0; left -= SKIP_BYTES) await this.readHeader(Math.min(left, SKIP_BYTES));
  }
}
