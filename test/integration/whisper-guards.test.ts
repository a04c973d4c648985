import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { textOf } from '../../electron/asr/recogniser';
import { WhisperRecogniser } from '../../electron/asr/whisper';
import { encode } from '../../electron/asr/whisper/encoder';
import { decodeGreedy } from '../../electron/asr/whisper/greedy';
import { joinAudio, readAudio, speechPath, speechText, tone, wavBytes } from '../support/audio';
import { plainWords, silence, sourceOf, spokenWords, startEngine } from '../support/engine';
import { needCorpus } from '../support/needs';
import { scratchFolder } from '../support/scratch';
import { openPublished, seeded } from '../support/whisper';

const VOCABULARY = ['Siobhan', 'Nguyen', 'Kubernetes', 'Zentrovia'];
const UNSAVED = { save: false, facts: true };

function saved(samples: Float32Array) {
  const path = join(scratchFolder(), 'audio.wav');
  writeFileSync(path, wavBytes(samples));
  return path;
}

describe.for(['segmented', 'continuous'] as const)('in %s mode', (mode) => {
  const settings = { mode, speechModel: 'whisper-base', vocabulary: VOCABULARY };

  test('silence, hum and hiss give no text and no facts', async () => {
    const random = seeded(1);
    const hiss = silence(6).map(() => (random() - 0.5) * 0.1);
    const { record, events } = startEngine(settings);
    expect(await record(sourceOf(silence(6), tone(50, 6), hiss))).toMatchObject({ segments: [], facts: [] });
    expect(events.filter(({ type }) => type === 'segment')).toEqual([]);
  });

  test('recorded noises and music give no text and no facts', async (context) => {
    const folder = needCorpus(context, 'nonspeech');
    const { engine } = startEngine(settings);
    const files = readdirSync(folder).filter((name) => name.endsWith('.flac'));
    const meetings = await Promise.all(
      files.map((name) => engine.transcribeFile(join(folder, name), UNSAVED)),
    );
    expect(
      meetings.flatMap(({ title, segments, facts }) =>
        [...segments, ...facts].map(({ text }) => `${title}: ${text}`),
      ),
    ).toEqual([]);
  });

  test('very quiet speech is read', async () => {
    const quiet = (await readAudio(speechPath('plain-4'))).map((sample) => sample / 300);
    const meeting = await startEngine(settings).engine.transcribeFile(
      saved(joinAudio([silence(1), quiet])),
      UNSAVED,
    );
    expect(spokenWords(meeting)).toEqual(plainWords(speechText('plain-4')[0]!));
  });
});

test('a vocabulary spells the names that are spoken, and adds none elsewhere', async () => {
  const read = (vocabulary: string[], name: 'names' | 'meeting') =>
    startEngine({ speechModel: 'whisper-base', vocabulary }).engine.transcribeFile(speechPath(name), {
      save: false,
      facts: false,
    });
  const hits = ({ segments }: { segments: { text: string }[] }) =>
    VOCABULARY.filter((term) => segments[0]!.text.includes(term));
  expect(hits(await read([], 'names')).length).toBeLessThan(2);
  expect(hits(await read(VOCABULARY, 'names')).length).toBeGreaterThanOrEqual(3);
  expect(spokenWords(await read([...VOCABULARY, '<|endoftext|>'], 'meeting'))).toEqual(
    spokenWords(await read([], 'meeting')),
  );
});

test('a reading that loops is decoded again, and the speech after the loop is kept', async () => {
  const model = await openPublished('whisper-tiny', 'int8');
  const samples = joinAudio([await readAudio(speechPath('plain-3')), await readAudio(speechPath('plain-4'))]);
  // A window that ends with the audio is what makes Whisper repeat itself.
  const cramped = { paddingFrames: 0, standIns: false };
  let looping;
  for (const end of [1, 0.5]) {
    const part = samples.subarray(0, samples.length * end);
    const [reading] = await decodeGreedy(model, [
      { audio: await encode(model, part, cramped), previous: [], draft: [], language: 'en' },
    ]);
    if (reading!.ending !== 'end') looping ??= part;
  }
  expect(looping).toBeDefined();
  const request = { utterance: '', samples: looping!, final: true, language: 'en', vocabulary: [] };
  const [guarded] = await new WhisperRecogniser(model, async () => [], cramped).transcribe([request]);
  const [roomy] = await new WhisperRecogniser(model, async () => []).transcribe([request]);
  expect(plainWords(textOf(guarded!.words))).toEqual(plainWords(textOf(roomy!.words)));
  await model.release();
});

test('a sentence that really is repeated comes out each time, and so does what follows', async () => {
  const [again, last] = [await readAudio(speechPath('plain-3')), await readAudio(speechPath('plain-4'))];
  const { engine } = startEngine({ speechModel: 'whisper-base' });
  const meeting = await engine.transcribeFile(saved(joinAudio([again, again, again, again, last])), UNSAVED);
  expect(spokenWords(meeting)).toEqual(
    plainWords(`${speechText('plain-3')[0]!.repeat(4)}${speechText('plain-4')[0]}`),
  );
});

test('word times fall on the sound of each sentence', async () => {
  const sentence = await readAudio(speechPath('plain-1'));
  const [onset, offset] = [
    sentence.findIndex((s) => Math.abs(s) > 0.02),
    sentence.findLastIndex((s) => Math.abs(s) > 0.02),
  ];
  const other = await readAudio(speechPath('plain-2'));
  const { engine } = startEngine({ speechModel: 'whisper-base' });
  const { segments } = await engine.transcribeFile(
    saved(joinAudio([other, silence(1), sentence, silence(1), other])),
    UNSAVED,
  );
  const lead = other.length + 16_000;
  expect(Math.abs(segments[1]!.start - (lead + onset) / 16_000)).toBeLessThan(0.15);
  expect(Math.abs(segments[1]!.end - (lead + offset) / 16_000)).toBeLessThan(0.25);
});
