import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AudioWorker } from '../../electron/audio/codecs/client';
import { fileSource } from '../../electron/audio/file';
import { joinSamples } from '../../electron/audio/pcm';
import type { AudioSource } from '../../electron/audio/source';
import { nodeLauncher } from '../../electron/workers/launcher';
import { DIST, FIXTURES } from './needs';

export { readAudioFile as readAudio } from '../../electron/audio/file';
export { joinSamples as joinAudio } from '../../electron/audio/pcm';
export { wavBytes } from '../../electron/audio/wav-bytes';

export type SpeechName = 'meeting' | 'colleague' | 'yes' | 'names' | 'monologue' | `plain-${1 | 2 | 3 | 4}`;

export function speechPath(name: SpeechName): string {
  return join(FIXTURES, 'speech', `${name}.flac`);
}

/** The sentences that the file speaks. */
export function speechText(name: SpeechName): string[] {
  return JSON.parse(readFileSync(join(FIXTURES, 'speech/texts.json'), 'utf8'))[name];
}

export async function collect(source: AudioSource, stop = new AbortController().signal) {
  const parts: Float32Array[] = [];
  const warnings: string[] = [];
  for await (const event of source(stop)) {
    if (event.type === 'audio') parts.push(event.samples);
    else warnings.push(event.message);
  }
  return { samples: joinSamples(parts), warnings };
}

const worker = new AudioWorker(nodeLauncher(DIST), 1000);

/** A file in any format, with its warnings. */
export const decode = (path: string) => collect(fileSource(path, { worker }));

export function tone(hertz: number, seconds: number, sampleRate = 16_000): Float32Array {
  return Float32Array.from(
    { length: Math.round(seconds * sampleRate) },
    (_, i) => 0.5 * Math.sin((2 * Math.PI * hertz * i) / sampleRate),
  );
}

export function rms(samples: Float32Array): number {
  return Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);
}

/** How far the difference between two signals lies below the first, in dB. */
export function agreementDb(expected: Float32Array, actual: Float32Array): number {
  return 20 * Math.log10(rms(expected) / rms(expected.map((sample, i) => sample - (actual[i] ?? 0))));
}
