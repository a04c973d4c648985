import { describe, expect, onTestFinished, test } from 'vitest';
import { textOf, type Recogniser, type RecognitionRequest } from '../../electron/asr/recogniser';
import { serverRecogniser } from '../../electron/asr/server';
import { startSpeechProcess } from '../../electron/asr/speech-process';
import type { SpeechModel } from '../../electron/asr/speech-worker';
import { nodeLauncher } from '../../electron/workers/launcher';
import { installModel } from '../../models/install';
import { joinAudio, readAudio, speechPath, speechText } from '../support/audio';
import { DIST } from '../support/needs';
import { requestOf, smallModel } from '../support/nemo';
import { startTranscriptionServer } from '../support/transcription-server';

const inWorker = (model: SpeechModel) =>
  startSpeechProcess({ launch: nodeLauncher(DIST), model, placement: { provider: 'cpu', threads: 1 } });

/** Every engine belongs here. */
const ENGINES: Record<string, () => Promise<Recogniser>> = {
  Whisper: async () => inWorker({ family: 'whisper', folder: await installModel('whisper-base') }),
  'Parakeet TDT': () => inWorker({ family: 'parakeet', folder: smallModel('parakeet'), languages: ['en'] }),
  Nemotron: () => inWorker({ family: 'parakeet', folder: smallModel('nemotron'), languages: ['en'] }),
  'a server': async () => serverRecogniser((await startTranscriptionServer()).settings),
};

const plain = (text: string) => text.toLowerCase().replace(/[^a-z ]/g, '');
const MARGIN = 4800;
/** Sentences that every engine hears rightly, by file and place in it. */
const SENTENCES = {
  office: ['plain-3', 0],
  launch: ['meeting', 1],
  legal: ['meeting', 4],
  yes: ['yes', 0],
} as const;
type Sentence = keyof typeof SENTENCES;

const said = (sentence: Sentence) => plain(speechText(SENTENCES[sentence][0])[SENTENCES[sentence][1]]!);

async function spoken(sentence: Sentence, changes: Partial<RecognitionRequest> = {}) {
  const [file, index] = SENTENCES[sentence];
  const audio = await readAudio(speechPath(file));
  const loud = [...audio.keys()].filter((at) => Math.abs(audio[at]!) > 0.005);
  const isFar = (a = Infinity, b = Infinity) => Math.abs(a - b) > 12_000;
  const start = loud.filter((at, i) => isFar(at, loud[i - 1]))[index]!;
  const end = loud.filter((at, i) => isFar(at, loud[i + 1]))[index]!;
  const samples = audio.slice(start - MARGIN, end + MARGIN);
  return requestOf(samples, {
    voiced: { startSample: MARGIN, endSample: samples.length - MARGIN },
    ...changes,
  });
}

describe.for(Object.keys(ENGINES))('%s', (name) => {
  async function open() {
    const recogniser = await ENGINES[name]!();
    onTestFinished(() => recogniser.release());
    const texts = async (...requests: RecognitionRequest[]) =>
      (await recogniser.transcribe(requests)).map(({ words }) => plain(textOf(words)));
    return { recogniser, texts };
  }

  test('gives the words, in order and where they were spoken, in a language that it declares', async () => {
    const { recogniser } = await open();
    const request = await spoken('launch');
    const [{ words, language }] = await recogniser.transcribe([request]);
    expect(words.map(({ text }) => plain(text).trim())).toEqual(said('launch').split(' '));
    const times = [0, ...words.flatMap((word) => [word.startSample, word.endSample]), request.samples.length];
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(times.every(Number.isInteger)).toBe(true);
    expect(Math.abs(words[0].startSample - request.voiced!.startSample)).toBeLessThan(6400);
    expect(Math.abs(words.at(-1)!.endSample - request.voiced!.endSample)).toBeLessThan(6400);
    expect(language).toBe('en');
    expect(recogniser.capabilities.languages ?? ['en']).toContain('en');
  });

  test('answers a batch in order, with nothing for silence or no audio', async () => {
    const { texts } = await open();
    const nothing = [0, 100, 32_000].map((length) =>
      requestOf(new Float32Array(length), { vocabulary: ['Zentrovia'] }),
    );
    expect(await texts(await spoken('office'), ...nothing, await spoken('yes'))).toEqual([
      said('office'),
      '',
      '',
      '',
      'yes',
    ]);
    expect(await texts()).toEqual([]);
  });

  test('gives interims for two growing utterances at once, and finals that do not depend on them', async () => {
    const { texts } = await open();
    const requests = [await spoken('launch'), await spoken('legal')];
    const interims: string[][] = [];
    for (const endSample of [9000, 20_001, 52_000]) {
      const voiced = { startSample: MARGIN, endSample };
      interims.push(
        await texts(
          ...requests.map((each) => ({
            ...each,
            samples: each.samples.subarray(0, endSample),
            voiced,
            final: false,
          })),
        ),
      );
    }
    expect(interims).toContainEqual([
      expect.stringMatching(/^we decided/),
      expect.stringMatching(/^who is going/),
    ]);
    expect(await texts(...requests)).toEqual([said('launch'), said('legal')]);
    expect(await texts(requests[0]!)).toEqual([said('launch')]);
  });

  test('forgets audio that a final no longer holds', async () => {
    const { texts } = await open();
    const request = await spoken('office');
    const samples = joinAudio([request.samples, (await spoken('legal')).samples]);
    await texts({
      ...request,
      samples,
      voiced: { startSample: MARGIN, endSample: samples.length },
      final: false,
    });
    expect(await texts(request)).toEqual([said('office')]);
  });

  test('adds no term that was not spoken, and takes the longest audio that it declares', async () => {
    const { recogniser, texts } = await open();
    const vocabulary = ['Zentrovia', 'Kubernetes', 'Marching Band Ltd', '<blk>', '(.*'];
    expect(await texts(await spoken('launch', { vocabulary }))).toEqual([said('launch')]);
    const longest = (await readAudio(speechPath('monologue'))).subarray(
      0,
      recogniser.capabilities.maxSamples,
    );
    expect(await texts(requestOf(longest))).toHaveLength(1);
  });
});
