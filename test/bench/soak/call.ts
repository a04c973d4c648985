import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readAudio, speechPath, wavBytes } from '../../support/audio';
import { echoOf, mix, noise } from '../../support/room';
import { clipsOf } from '../speech/material';

/** Each period of a soak is a whole number of these, so that all periods hear the same. */
export const LOOP_SECONDS = 360;
const GAPS_SECONDS = [0.6, 2, 1, 4, 0.3, 8, 1.5];

/** Writes both sides of a call as WAV files: readers and talk with facts in it, by turns, with the far side's echo. */
export async function writeCall(folder: string) {
  const readers = clipsOf('read').map(({ path }) => path);
  const paths = [speechPath('meeting'), speechPath('colleague'), ...readers];
  const turns: [number, Float32Array][][] = [[], []];
  let at = 1;
  for (const [index, path] of paths.entries()) {
    const samples = await readAudio(path);
    if (at + samples.length / 16_000 > LOOP_SECONDS - 1) break;
    turns[index % 2]!.push([at, samples]);
    at += samples.length / 16_000 + GAPS_SECONDS[index % GAPS_SECONDS.length]!;
  }
  const far = mix(LOOP_SECONDS, ...turns[1]!);
  const echo = echoOf(far, { delayMs: 60, gain: 0.2, reverbMs: 100, seed: 1 });
  const near = mix(LOOP_SECONDS, ...turns[0]!, [0, echo], [0, noise(far.length, 3e-4)]);
  const files = { near: join(folder, 'near.wav'), far: join(folder, 'far.wav') };
  writeFileSync(files.near, wavBytes(near));
  writeFileSync(files.far, wavBytes(far));
  return files;
}
