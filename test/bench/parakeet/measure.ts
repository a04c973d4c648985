import { join } from 'node:path';
import { readAudioFile } from '../../../electron/audio/file';

/** The monologue fixture, repeated or cut to the length. */
export async function speech(seconds: number): Promise<Float32Array> {
  const clip = await readAudioFile(join(__dirname, '../../fixtures/speech/monologue.flac'));
  return new Float32Array(seconds * 16_000).map((_, i) => clip[i % clip.length]);
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
