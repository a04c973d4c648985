import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { joinAudio, readAudio, rms, wavBytes } from '../../support/audio';
import { CORPUS } from '../../support/needs';
import { clipsOf } from '../speech/material';
import type { Turn } from './diarization-error';

export interface Conversation {
  path: string;
  turns: Turn[];
}

export function recordedMeetings(): Conversation[] {
  const folder = join(CORPUS, 'meeting');
  return readdirSync(folder)
    .filter((name) => name.endsWith('.flac'))
    .map((name) => ({
      path: join(folder, name),
      turns: readFileSync(join(folder, name.replace('.flac', '.rttm')), 'utf8')
        .trim()
        .split('\n')
        .map((row) => row.split(/\s+/))
        .map((row) => ({ speaker: row[7]!, start: Number(row[3]), end: Number(row[3]) + Number(row[4]) })),
    }));
}

/** The clips of each reader of a LibriSpeech set, at one level. */
export async function readersOf(set: string) {
  const readers = new Map<string, { samples: Float32Array; text: string }[]>();
  for (const { path, text } of clipsOf(set)) {
    const [reader, audio] = [basename(path).split('-')[0]!, await readAudio(path)];
    const gain = 0.05 / rms(audio);
    readers.set(reader, [
      ...(readers.get(reader) ?? []),
      { samples: audio.map((sample) => sample * gain), text },
    ]);
  }
  return [...readers.values()];
}

/** Groups of one to four readers, who take turns. */
export async function readersInTurn(set: string, folder: string): Promise<Conversation[]> {
  const readers = (await readersOf(set)).filter((clips) => clips.length > 1);
  const conversations: Conversation[] = [];
  while (readers.length > 0) {
    const group = readers.splice(0, [3, 2, 4, 1][conversations.length % 4]);
    const [parts, turns]: [Float32Array[], Turn[]] = [[], []];
    for (let round = 0; round < 5; round++) {
      for (const [speaker, clips] of group.entries()) {
        const [clip, start] = [clips[round], turns.at(-1)?.end ?? 0];
        if (!clip) continue;
        parts.push(clip.samples);
        turns.push({ speaker: String(speaker), start, end: start + clip.samples.length / 16_000 });
      }
    }
    const path = join(folder, `${set}-${conversations.length}.wav`);
    writeFileSync(path, wavBytes(joinAudio(parts)));
    conversations.push({ path, turns });
  }
  return conversations;
}
