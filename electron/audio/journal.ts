import { randomUUID } from 'node:crypto';
import {
  closeSync,
  constants,
  fdatasync,
  fdatasyncSync,
  fstatSync,
  openSync,
  readSync,
  unlinkSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { diskFault, fileBytes } from '../../models/disk';
import { spanLength, type SampleSpan } from '../contract/clock';
import { floatsFromInt16, int16FromFloats } from './pcm';

const SAMPLE_BYTES = 2;
const SYNC_MS = 500;

/** The length of a journal that need not be open. Half a sample at a torn end does not count. */
export function journalSamples(path: string): number {
  return Math.floor(fileBytes(path) / SAMPLE_BYTES);
}

function readSpan(file: number, samples: number, span: SampleSpan): Float32Array {
  const pcm = new Int16Array(Math.max(0, spanLength(span)));
  const start = Math.max(0, span.startSample);
  const count = Math.min(span.endSample, samples) - start;
  if (count > 0) {
    readSync(
      file,
      pcm,
      (start - span.startSample) * SAMPLE_BYTES,
      count * SAMPLE_BYTES,
      start * SAMPLE_BYTES,
    );
  }
  return floatsFromInt16(pcm);
}

/** Reads a journal that someone else may be writing, and keeps nothing open. */
export function readJournal(path: string, span: SampleSpan): Float32Array {
  const file = openSync(path, 'r');
  try {
    return readSpan(file, Math.floor(fstatSync(file).size / SAMPLE_BYTES), span);
  } finally {
    closeSync(file);
  }
}

/**
 * One channel's audio on disk: 16 kHz, 16-bit, little-endian, with no header, so that a file cut at
 * any byte is still valid.
 */
export class Journal {
  private samples: number;
  private syncTimer: NodeJS.Timeout | undefined;
  private closed = false;

  private constructor(
    private readonly file: number,
    private readonly folder: string,
    private readonly durable: boolean,
  ) {
    this.samples = Math.floor(fstatSync(file).size / SAMPLE_BYTES);
  }

  static open(path: string): Journal {
    return new Journal(openSync(path, constants.O_RDWR | constants.O_CREAT, 0o600), dirname(path), true);
  }

  /** A journal in a file with no name, which the system removes however the process ends. */
  static temporary(): Journal {
    const path = join(tmpdir(), `earmark-${randomUUID()}.pcm`);
    const file = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    return new Journal(file, tmpdir(), false);
  }

  /** In samples. */
  get length(): number {
    return this.samples;
  }

  /** The audio survives the end of this process once this returns, and a loss of power within a second. */
  append(samples: Float32Array): void {
    this.requireOpen();
    const bytes = new Uint8Array(int16FromFloats(samples).buffer);
    try {
      for (let done = 0; done < bytes.length;) {
        done += writeSync(this.file, bytes, done, bytes.length - done, this.samples * SAMPLE_BYTES + done);
      }
    } catch (error) {
      const fault = diskFault(error);
      if (!fault) throw error;
      throw new Error(
        `The audio cannot be saved: ${this.folder} ${fault}. What was recorded so far is kept.`,
        {
          cause: error,
        },
      );
    }
    this.samples += samples.length;
    if (this.durable) this.syncTimer ??= setTimeout(() => this.sync(), SYNC_MS).unref();
  }

  /** Any part of the span that lies outside the audio reads as silence. */
  read(span: SampleSpan): Float32Array {
    this.requireOpen();
    return readSpan(this.file, this.samples, span);
  }

  /** Puts silence in place of audio that is stored. */
  erase({ startSample, endSample }: SampleSpan): void {
    this.requireOpen();
    const zeros = new Int16Array(Math.max(0, Math.min(endSample, this.samples) - startSample));
    writeSync(this.file, zeros, 0, zeros.byteLength, startSample * SAMPLE_BYTES);
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    clearTimeout(this.syncTimer);
    try {
      if (this.durable) fdatasyncSync(this.file);
    } catch {
      // A disk that fails here has already failed an append, which was reported.
    }
    closeSync(this.file);
  }

  /** Off the main thread, as a slow disk must not hold up capture. */
  private sync(): void {
    this.syncTimer = undefined;
    fdatasync(this.file, () => {});
  }

  /** The system may have given the descriptor's number to another file. */
  private requireOpen(): void {
    if (this.closed) throw new Error('The audio of this meeting is closed.');
  }
}
