// How much each format changes the words of real speech: npx tsx test/bench/library/formats.ts [MODEL]
// It needs FFmpeg and the evaluation corpus.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { distance } from 'fastest-levenshtein';
import { AudioWorker } from '../../../electron/audio/codecs/client';
import { int16FromFloats } from '../../../electron/audio/pcm';
import { nodeLauncher } from '../../../electron/workers/launcher';
import { readAudio } from '../../support/audio';
import { DIST } from '../../support/needs';
import { transcribe } from '../speech/earmark';
import { clipsOf, SCRATCH, streamOf } from '../speech/material';
import { printTable } from '../speech/table';

const SAVED = [
  ['a.mp3', '-ar 44100 -ac 2 -b:a 96k'],
  ['a.m4a', '-ar 44100 -ac 2 -b:a 96k'],
  ['a.webm', '-b:a 32k'],
  ['8 kHz.ogg', '-ar 8000 -c:a libvorbis'],
  ['quiet.wav', '-af volume=-45dB'],
] as const;

/** Each word becomes one character, so that the distance counts words. */
function errorRate(reference: string, heard: string): string {
  const codes = new Map<string, string>();
  const coded = (text: string) =>
    (text.toLowerCase().match(/[a-z0-9']+/g) ?? [])
      .map((word) => codes.get(word) ?? codes.set(word, String.fromCharCode(codes.size + 1)).get(word))
      .join('');
  return ((100 * distance(coded(reference), coded(heard))) / coded(reference).length).toFixed(1);
}

async function main(model = 'whisper-base') {
  const clean = await streamOf(
    clipsOf('read').filter((_, at) => at % 3 === 0),
    140,
    0.75,
  );
  const [journal, archive] = [join(SCRATCH, 'file.pcm'), join(SCRATCH, 'stored.opus')];
  writeFileSync(journal, int16FromFloats(await readAudio(clean.path)));
  await new AudioWorker(nodeLauncher(DIST)).call('compress', { journal, archive });
  const paths = SAVED.map(([name, options]) => {
    execFileSync('ffmpeg', ['-v', 'error', '-i', clean.path, ...options.split(' '), join(SCRATCH, name)]);
    return join(SCRATCH, name);
  });
  const setup = { model, compute: 'cpu', set: 'read', every: 1, peers: false };
  const { texts } = await transcribe(
    setup,
    [clean.path, archive, ...paths],
    '--no-facts',
    '--language',
    'en',
  );
  const names = ['clean', 'as Earmark stores it', ...SAVED.map((saved) => saved.join(' '))];
  printTable(
    `${Math.round(clean.seconds)} s, ${clean.text.split(' ').length} words, ${model}`,
    ['file', 'WER %', 'words that differ from clean, %'],
    names.map((name, at) => [name, errorRate(clean.text, texts[at]!), errorRate(texts[0]!, texts[at]!)]),
  );
}

void main(process.argv[2]);
