import { mkdtemp, open, rm, stat, writeFile, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SAMPLE_RATE } from '../../contract/clock';
import { messageOf } from '../../contract/errors';
import type { AudioWorker } from '../codecs/client';
import { joinSamples } from '../pcm';
import type { AudioSource, SourceEvent } from '../source';
import { openFlac } from './flac';
import { detectFormat, requireFormat } from './format';
import { monoParts, type FilePart } from './mono';
import { ByteReader, UnreadableAudio } from './reader';
import { whileThereIsRoom } from './room';
import { openWav } from './wav';

/** What a microphone gives at a time. */
const PACED_SAMPLES = 512;
const COPY_BYTES = 1 << 20;

export interface FileOptions {
  /** Decodes all formats but WAV and FLAC, which need no process to start. */
  worker?: AudioWorker;
  /** What messages call the file. Default: its path. */
  name?: string;
  /** Gives the audio at the pace of speech. */
  paced?: boolean;
  /** Hears the best guess at the file's length, as the reading goes on. */
  onLength?(seconds: number): void;
}

function explain(error: unknown, name: string): Error {
  const systemCause = {
    ENOENT: 'does not exist. Check the name.',
    EISDIR: 'is a folder. Name the audio files in it.',
    EACCES: 'cannot be read. Check its permissions.',
  }[(error as NodeJS.ErrnoException).code ?? ''];
  const cause = error instanceof UnreadableAudio ? error.message : systemCause;
  return new Error(`${name} ${cause ?? `cannot be read (${messageOf(error)}).`}`, { cause: error });
}

async function* rest(reader: ByteReader): AsyncIterable<Buffer> {
  for (let bytes; (bytes = await reader.read(COPY_BYTES)).length > 0;) yield bytes;
}

async function* partsOf(
  file: FileHandle,
  path: string,
  { name = path, worker }: FileOptions,
): AsyncIterable<FilePart> {
  const reader = new ByteReader(file);
  const format = await requireFormat(reader, name);
  if (format === 'wav') return yield* monoParts(await openWav(reader));
  if (format === 'flac') return yield* monoParts(await openFlac(reader));
  if (!worker) throw new UnreadableAudio('is not a WAV or FLAC file.');
  if ((await file.stat()).isFile() && !/^\/(dev\/(stdin|fd)|proc\/self)\b/.test(path)) {
    return yield* worker.decode(resolve(path), format);
  }
  // The worker cannot open this process's pipe, and a container's index may come last.
  const folder = await mkdtemp(join(tmpdir(), 'earmark-'));
  try {
    await writeFile(join(folder, 'audio'), whileThereIsRoom(rest(reader), folder), { mode: 0o600 });
    yield* worker.decode(join(folder, 'audio'), format);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function* decodeFile(
  path: string,
  options: FileOptions,
  stop?: AbortSignal,
): AsyncIterable<SourceEvent> {
  const { name = path } = options;
  let file: FileHandle | undefined;
  try {
    file = await open(path);
    for await (const part of partsOf(file, path, options)) {
      if (stop?.aborted) return;
      if ('remark' in part) yield { type: 'warning', message: `${name} ${part.remark}` };
      else if (part.samples.length > 0) {
        if (part.totalSeconds) options.onLength?.(part.totalSeconds);
        yield { type: 'audio', samples: part.samples };
      }
    }
  } catch (error) {
    throw explain(error, name);
  } finally {
    await file?.close();
  }
}

/** Gives each piece when a microphone would have heard the end of it. */
async function* paced(events: AsyncIterable<SourceEvent>, stop: AbortSignal): AsyncIterable<SourceEvent> {
  let dueMs: number | undefined;
  for await (const event of events) {
    if (event.type !== 'audio') {
      yield event;
      continue;
    }
    for (let start = 0; start < event.samples.length; start += PACED_SAMPLES) {
      const samples = event.samples.subarray(start, start + PACED_SAMPLES);
      dueMs = (dueMs ?? performance.now()) + (samples.length * 1000) / SAMPLE_RATE;
      if (dueMs > performance.now()) await sleep(dueMs - performance.now());
      if (stop.aborted) return;
      yield { type: 'audio', samples };
    }
  }
}

/** Streams a file, by default as fast as it is taken. */
export function fileSource(path: string, options: FileOptions = {}): AudioSource {
  return (stop) => {
    const events = decodeFile(path, options, stop);
    return options.paced ? paced(events, stop) : events;
  };
}

async function isPipe(path: string): Promise<boolean> {
  const stats = await stat(path).catch(() => undefined);
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

/** Rejects as the file's source would at its start. A pipe passes, since it can be read only once. */
export async function checkAudioFile(path: string, options: FileOptions = {}): Promise<void> {
  if (!(await isPipe(path))) for await (const _ of decodeFile(path, options)) break;
}

/** Whether the file starts as a recording does. A pipe is taken to be one. */
export async function isRecording(path: string, name = path): Promise<boolean> {
  if (await isPipe(path)) return true;
  let file: FileHandle | undefined;
  try {
    file = await open(path);
    return (await detectFormat(new ByteReader(file), name)) !== undefined;
  } catch (error) {
    throw explain(error, name);
  } finally {
    await file?.close();
  }
}

/** All of a short WAV or FLAC file at once. */
export async function readAudioFile(path: string): Promise<Float32Array> {
  const parts: Float32Array[] = [];
  for await (const event of decodeFile(path, {})) if (event.type === 'audio') parts.push(event.samples);
  return joinSamples(parts);
}
