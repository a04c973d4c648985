import { open, stat, type FileHandle } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { SAMPLE_RATE } from '../../contract/clock';
import { messageOf } from '../../contract/errors';
import { Mixer } from '../mixer';
import { joinSamples } from '../pcm';
import { MAX_SAMPLE_RATE, MIN_SAMPLE_RATE, Resampler } from '../resampler';
import type { AudioSource, SourceEvent } from '../source';
import { openFlac } from './flac';
import { ByteReader, UnreadableAudio, type DecodedFile } from './reader';
import { openWav } from './wav';

/** What a microphone gives at a time. */
const PACED_SAMPLES = 512;

/** By the first bytes, in hex. */
const OTHER_FORMATS: [RegExp, string][] = [
  [/^4f676753/, 'an Ogg'],
  [/^.{8}66747970/, 'an MP4 or M4A'],
  [/^1a45dfa3/, 'a WebM or Matroska'],
  [/^464f524d.{8}414946/, 'an AIFF'],
  [/^ff(f[0-3689ab]|e[23])/, 'an MP3 or AAC'],
];

async function openDecoder(reader: ByteReader): Promise<DecodedFile> {
  let start = await reader.peek(12);
  if (start.length === 0) throw new UnreadableAudio('is empty. Copy or export it again.');
  if (start.length === 12 && start.toString('latin1', 0, 3) === 'ID3') {
    // A tag's size has seven bits in each byte.
    await reader.skipHeader(10 + start.subarray(6, 10).reduce((size, byte) => size * 128 + (byte & 127), 0));
    start = await reader.peek(12);
  }
  const magic = start.toString('latin1');
  if (/^(RIFF|RIFX|RF64|BW64).{4}WAVE/s.test(magic)) return openWav(reader);
  if (magic.startsWith('fLaC')) return openFlac(reader);
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(start.toString('hex')))?.[1];
  throw new UnreadableAudio(
    other
      ? `is ${other} file, which Earmark cannot read. Convert it to WAV or FLAC.`
      : 'is not an audio file that Earmark can read. Give it a WAV or FLAC file.',
  );
}

function explain(error: unknown, path: string): Error {
  const systemCause = {
    ENOENT: 'does not exist. Check the name.',
    EISDIR: 'is a folder. Name the audio files in it.',
    EACCES: 'cannot be read. Check its permissions.',
  }[(error as NodeJS.ErrnoException).code ?? ''];
  const cause = error instanceof UnreadableAudio ? error.message : systemCause;
  return new Error(`${path} ${cause ?? `cannot be read (${messageOf(error)}).`}`, { cause: error });
}

async function* decodeFile(path: string, stop: AbortSignal): AsyncIterable<SourceEvent> {
  let file: FileHandle | undefined;
  try {
    file = await open(path);
    const decoded = await openDecoder(new ByteReader(file));
    const { sampleRate, frames: promised = 0 } = decoded;
    if (sampleRate < MIN_SAMPLE_RATE || sampleRate > MAX_SAMPLE_RATE) {
      throw new UnreadableAudio(
        `has a sample rate of ${sampleRate} Hz. Convert it to one from 8 to 192 kHz.`,
      );
    }
    const [mixer, resampler] = [new Mixer(), new Resampler(sampleRate)];
    let frames = 0;
    let lostFrames = 0;
    for await (const block of decoded.blocks()) {
      if (stop.aborted) return;
      // Silence takes the place of damage, so that what follows keeps its time.
      const mono = 'lostFrames' in block ? new Float32Array(block.lostFrames) : mixer.mix(block);
      if ('lostFrames' in block) lostFrames += block.lostFrames;
      frames += mono.length;
      const samples = resampler.push(mono);
      if (samples.length > 0) yield { type: 'audio', samples };
    }
    if (frames === 0) throw new UnreadableAudio('holds no audio. Copy or export it again.');
    const tail = resampler.finish();
    if (tail.length > 0) yield { type: 'audio', samples: tail };
    if (frames < promised || lostFrames > 0) {
      const [read, whole] = [frames - lostFrames, Math.max(frames, promised)].map((count) =>
        (count / sampleRate).toFixed(1),
      );
      yield {
        type: 'warning',
        message: `${path} is cut off or damaged: ${read} s of ${whole} s could be read.`,
      };
    }
  } catch (error) {
    throw explain(error, path);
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

/** Streams a WAV or FLAC file, as fast as it is taken or, with `paced`, at the pace of speech. */
export function fileSource(path: string, options: { paced?: boolean } = {}): AudioSource {
  return (stop) => (options.paced ? paced(decodeFile(path, stop), stop) : decodeFile(path, stop));
}

/** Rejects as the file's source would at its start. A pipe passes, since it can be read only once. */
export async function checkAudioFile(path: string): Promise<void> {
  const stats = await stat(path).catch(() => undefined);
  if (stats && !stats.isFile() && !stats.isDirectory()) return;
  for await (const _ of decodeFile(path, new AbortController().signal)) break;
}

/** All of a short file at once. */
export async function readAudioFile(path: string): Promise<Float32Array> {
  const parts: Float32Array[] = [];
  for await (const event of decodeFile(path, new AbortController().signal)) {
    if (event.type === 'audio') parts.push(event.samples);
  }
  return joinSamples(parts);
}
