import { randomUUID } from 'node:crypto';
import {
  closeSync,
  constants,
  fdatasync,
  fdatasyncSync,
  existsSync,
  fstatSync,
  ftruncateSync,
  openSync,
  readSync,
  unlinkSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { diskFault, fileBytes, syncFolder } from '../../models/disk';
import { SAMPLE_RATE, spanLength, type SampleSpan } from '../contract/clock';
import { messageOf } from '../contract/errors';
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
  private syncFault: unknown;
  private hasTail = false;
  private closed = false;

  private constructor(
    private readonly file: number,
    private readonly folder: string,
    private readonly durable: boolean,
  ) {
    this.samples = Math.floor(fstatSync(file).size / SAMPLE_BYTES);
  }

  static open(path: string): Journal {
    const isNew = !existsSync(path);
    const file = openSync(path, constants.O_RDWR | constants.O_CREAT, 0o600);
    if (isNew) syncFolder(dirname(path));
    return new Journal(file, dirname(path), true);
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
    this.writeAtEnd(samples);
    this.samples += samples.length;
  }

  /** Silence up to that length. */
  padTo(length: number): void {
    while (this.samples < length) this.append(new Float32Array(Math.min(SAMPLE_RATE, length - this.samples)));
  }

  /**
   * Puts audio that is not ready to be appended after the end, in place of the last such. It does not count and
   * `append` writes over it, but after a crash it is part of the journal.
   */
  setTail(samples: Float32Array): void {
    if (!this.hasTail && samples.length === 0) return;
    this.writeAtEnd(samples, true);
    this.hasTail = samples.length > 0;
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
      if (this.hasTail) ftruncateSync(this.file, this.samples * SAMPLE_BYTES);
      if (this.durable) fdatasyncSync(this.file);
    } catch {
      // A disk that fails here has already failed an append, which was reported.
    }
    closeSync(this.file);
  }

  private writeAtEnd(samples: Float32Array, endsFile = false): void {
    this.requireOpen();
    const bytes = new Uint8Array(int16FromFloats(samples).buffer);
    const end = this.samples * SAMPLE_BYTES;
    try {
      if (this.syncFault) throw this.syncFault;
      for (let done = 0; done < bytes.length;)
        done += writeSync(this.file, bytes, done, bytes.length - done, end + done);
      if (endsFile) ftruncateSync(this.file, end + bytes.length);
    } catch (error) {
      const fault = diskFault(error) ?? `is on a disk that fails (${messageOf(error)})`;
      throw new Error(
        `The audio cannot be saved: ${this.folder} ${fault}. What was recorded so far is kept.`,
        { cause: error },
      );
    }
    if (this.durable) this.syncTimer ??= setTimeout(() => this.sync(), SYNC_MS).unref();
  }

  /** Off the main thread, as a slow disk must not hold up capture. */
  private sync(): void {
    this.syncTimer = undefined;
    fdatasync(this.file, (error) => (this.syncFault ??= error));
  }

  /** The system may have given the descriptor's number to another file. */
  private requireOpen(): void {
    if (this.closed) throw new Error('The audio of this meeting is closed.');
  }
}
