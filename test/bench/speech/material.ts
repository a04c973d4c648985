import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { joinAudio, readAudio, wavBytes } from '../../support/audio';
import { CORPUS } from '../../support/needs';

export const SCRATCH = mkdtempSync(join(tmpdir(), 'earmark-bench-'));
process.on('exit', () => rmSync(SCRATCH, { recursive: true, force: true }));

export interface Clip {
  path: string;
  text: string;
}

export function clipsOf(set: string): Clip[] {
  const [header, ...rows] = readFileSync(join(CORPUS, set, 'refs.tsv'), 'utf8')
    .trim()
    .split('\n')
    .map((row) => row.split('\t'));
  return rows.map((row) => ({ path: join(CORPUS, set, row[0]!), text: row[header!.indexOf('text')]! }));
}

/** Clips joined into one WAV file of at least `seconds`, with times in seconds. */
export async function streamOf(clips: Clip[], seconds: number, gapSeconds: number, tailSeconds = 0) {
  const parts: Float32Array[] = [];
  const placed: (Clip & { start: number })[] = [];
  let length = 0;
  for (let index = 0; length < seconds; index++) {
    const clip = clips[index % clips.length]!;
    const samples = await readAudio(clip.path);
    placed.push({ ...clip, start: length });
    parts.push(samples, new Float32Array(gapSeconds * 16_000));
    length += samples.length / 16_000 + gapSeconds;
  }
  const path = join(SCRATCH, `stream-${seconds}-${gapSeconds}.wav`);
  writeFileSync(path, wavBytes(joinAudio([...parts, new Float32Array(tailSeconds * 16_000)])));
  return { path, text: placed.map(({ text }) => text).join(' '), clips: placed, seconds: length };
}
