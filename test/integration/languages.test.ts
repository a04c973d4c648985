import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readAudio, speechPath } from '../support/audio';
import { silence, sourceOf, startEngine } from '../support/engine';
import { needCorpus } from '../support/needs';

const UNSAVED = { save: false, facts: false };
const MARKS: Record<string, RegExp> = {
  de: /\b(der|die|das|und)\b/i,
  es: /\b(el|la|los|las|de|en)\b/i,
  fr: /\b(le|la|les|des|de)\b/i,
  pt: /\b(o|os|de|do|da|que)\b/i,
  ja: /\p{sc=Hiragana}/u,
  zh: /\p{sc=Han}/u,
};

test('whisper-small detects each language, and writes in it', async (context) => {
  const folder = needCorpus(context, 'multilingual');
  const { engine } = startEngine({ speechModel: 'whisper-small' });
  const files = readdirSync(folder).filter((name) => name.endsWith('.flac'));
  for (const { title, segments } of await Promise.all(
    files.map((name) => engine.transcribeFile(join(folder, name), UNSAVED)),
  )) {
    const text = segments.map((segment) => segment.text).join(' ');
    expect([...new Set(segments.map(({ language }) => language))], text).toEqual([title.slice(0, 2)]);
    expect(text).toMatch(MARKS[title.slice(0, 2)]!);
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
