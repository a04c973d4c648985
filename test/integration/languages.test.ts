import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { distance } from 'fastest-levenshtein';
import { expect, test } from 'vitest';
import { bare } from '../../electron/asr/seam';
import { readAudio, speechPath } from '../support/audio';
import { silence, sourceOf, startEngine } from '../support/engine';
import { needCorpus } from '../support/needs';

const UNSAVED = { save: false, facts: false };

test('whisper-small detects each language, and writes in it', async (context) => {
  const folder = needCorpus(context, 'multilingual');
  const { engine } = startEngine({ speechModel: 'whisper-small' });
  const rows = readFileSync(join(folder, 'refs.tsv'), 'utf8').trim().split('\n');
  const references = rows.slice(1).map((row) => row.split('\t'));
  const files = [...new Map(references.map(([file]) => [file!.slice(0, 2), file!])).values()];
  for (const { title, segments } of await Promise.all(
    files.map((name) => engine.transcribeFile(join(folder, name), UNSAVED)),
  )) {
    const text = segments.map((segment) => segment.text).join(' ');
    expect([...new Set(segments.map(({ language }) => language))], text).toEqual([title.slice(0, 2)]);
    const reference = bare(references.find(([file]) => file === `${title}.flac`)![2]!);
    expect(distance(bare(text), reference) / reference.length, text).toBeLessThan(0.5);
    expect(text).not.toMatch(/\b(the|and|of)\b|\uFFFD/);
  }
});

test('live, the language follows a speaker who changes it', async (context) => {
  const french = await readAudio(join(needCorpus(context, 'multilingual'), 'fr_0.flac'));
  const english = await readAudio(speechPath('plain-1'));
  const { segments } = await startEngine({ speechModel: 'whisper-base' }).record(
    sourceOf(english, silence(1), french, silence(1), english),
  );
  expect(segments.map(({ language }) => language).join(' ')).toMatch(/^en( fr)+ en$/);
});

test('a language that the model lacks is refused', async () => {
  const work = startEngine({ language: 'tlh' }).engine.transcribeFile(speechPath('yes'), UNSAVED);
  await expect(work).rejects.toThrow('whisper-base does not know the language "tlh"');
});
