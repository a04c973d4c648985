import { int16FromFloats } from '../audio/pcm';
import { WAV_HEADER_BYTES, wavHeader } from '../audio/wav-bytes';
import parseRange from 'range-parser';
import { samplesFromSeconds } from '../contract/clock';
import { messageOf } from '../contract/errors';
import type { Engine } from '../engine';
import type { MixedAudio } from '../engine/meeting-audio';
import { SECURITY_HEADERS } from './page';

const READ_SAMPLES = samplesFromSeconds(8);
/** What a WAV header can state: 37 hours. */
const MAX_SAMPLES = 2 ** 31 - WAV_HEADER_BYTES;

export interface AudioReply {
  status: number;
  headers: Record<string, string>;
  /** Nothing is read from the disk before it is asked for. */
  body: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

/** The meeting that a path such as /audio/ID.wav names. */
export function audioIdOf(path: string): string | undefined {
  return /^\/audio\/(\w+)\.wav$/.exec(path)?.[1];
}

async function* wavRange(audio: MixedAudio, start: number, end: number): AsyncIterable<Uint8Array> {
  if (start < WAV_HEADER_BYTES) yield wavHeader(Math.min(audio.samples, MAX_SAMPLES)).subarray(start, end);
  for (let at = Math.max(start, WAV_HEADER_BYTES) - WAV_HEADER_BYTES; at < end - WAV_HEADER_BYTES;) {
    const startSample = Math.floor(at / 2);
    const stop = Math.min(2 * (startSample + READ_SAMPLES), end - WAV_HEADER_BYTES);
    const samples = await audio.read({ startSample, endSample: Math.ceil(stop / 2) });
    yield new Uint8Array(int16FromFloats(samples).buffer, at % 2, stop - at);
    at = stop;
  }
}

/** Serves a meeting's channels as one WAV file that exists nowhere, so a player can seek anywhere in it. */
export function audioReply(engine: Engine, id: string, rangeHeader: string | null | undefined): AudioReply {
  let audio: MixedAudio;
  try {
    audio = engine.audioOf(id);
    if (audio.samples === 0) throw new Error('This meeting has no stored audio.');
  } catch (error) {
    const headers = { ...SECURITY_HEADERS, 'Content-Type': 'application/json; charset=utf-8' };
    return { status: 404, headers, body: [Buffer.from(JSON.stringify({ error: messageOf(error) }))] };
  }
  const size = WAV_HEADER_BYTES + 2 * Math.min(audio.samples, MAX_SAMPLES);
  const ranges = rangeHeader ? parseRange(size, rangeHeader) : undefined;
  if (ranges === -1) return { status: 416, headers: { 'Content-Range': `bytes */${size}` }, body: [] };
  const range = typeof ranges === 'object' ? ranges[0] : undefined;
  const { start, end } = range ?? { start: 0, end: size - 1 };
  return {
    status: range ? 206 : 200,
    headers: {
      ...SECURITY_HEADERS,
      'Content-Type': 'audio/wav',
      'Content-Length': String(end + 1 - start),
      'Accept-Ranges': 'bytes',
      ...(range && { 'Content-Range': `bytes ${start}-${end}/${size}` }),
    },
    body: wavRange(audio, start, end + 1),
  };
}
