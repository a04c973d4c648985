import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onnx } from 'onnx-proto';
import { describe, expect, onTestFinished, test } from 'vitest';
import { joinSamples } from '../../electron/audio/pcm';
import { phonemesOf } from '../../electron/tts/phonemes';
import { loadPiper } from '../../electron/tts/piper';
import type { Voice } from '../../electron/tts/voice';
import { nodeLauncher, type WorkerLauncher } from '../../electron/workers/launcher';
import { defaultThreads } from '../../models/onnx/session';
import { agreementDb, readAudio, rms } from '../support/audio';
import { commandLine } from '../support/command';
import { DIST } from '../support/needs';
import { scratchFolder } from '../support/scratch';
import {
  CORI,
  JOHN,
  largestDifference,
  LINDA,
  openSpeaker,
  soundsOf,
  speechOf,
  voiceFiles,
} from '../support/voice';

const CPU = { provider: 'cpu', threads: defaultThreads() } as const;
const PLAIN = { speed: 1, noise: 0 };
const SENTENCE = 'Priya sends the report, and Tom reads it.';

async function piperPath(id: string) {
  return ((await voiceFiles(id)) as { model: string }).model;
}

async function streamed(voice: Voice, text: string, mostSeconds: number) {
  const synthesis = await voice.stream(text, PLAIN);
  const parts: Float32Array[] = [];
  for (let seed = 7; !synthesis.done; seed = (seed * 16_807) % 2_147_483_647)
    parts.push(await synthesis.read((mostSeconds * (seed % 100)) / 100));
  return { samples: joinSamples(parts), count: parts.length };
}

test.each([LINDA, JOHN, CORI])(
  '%s streams, in chunks of random size, what its published graph makes whole',
  async (id) => {
    const voice = await loadPiper(await piperPath(id), CPU);
    expect(voice.method).toBe('exact');
    // "No" is shorter than the vocoder looks ahead.
    for (const [text, mostSeconds] of [
      [SENTENCE, 0.2],
      ['No', 0.02],
    ] as const) {
      const whole = await voice.whole(text, PLAIN);
      const { samples, count } = await streamed(voice, text, mostSeconds);
      expect(rms(whole)).toBeGreaterThan(0.005);
      expect(samples).toHaveLength(whole.length);
      expect(largestDifference(whole, samples)).toBeLessThan(1e-4);
      if (text === SENTENCE) expect(count).toBeGreaterThan(8);
    }
  },
);

describe('a Piper voice that cannot be rewritten', () => {
  async function altered(change: (graph: onnx.IGraphProto) => void) {
    const [from, path] = [await piperPath(JOHN), join(scratchFolder(), 'voice.onnx')];
    const model = onnx.ModelProto.decode(readFileSync(from));
    change(model.graph!);
    writeFileSync(path, onnx.ModelProto.encode(model).finish());
    copyFileSync(`${from}.json`, `${path}.json`);
    return loadPiper(path, CPU);
  }

  test('streams by windows when its vocoder has an unknown layer', async () => {
    const voice = await altered(
      (graph) => void (graph.node!.find(({ name }) => name === '/dec/Tanh')!.opType = 'Atan'),
    );
    expect(voice.method).toBe('windows');
    const [whole, { samples, count }] = [
      await voice.whole(SENTENCE, PLAIN),
      await streamed(voice, SENTENCE, 0.5),
    ];
    expect(count).toBeGreaterThan(4);
    expect(samples).toHaveLength(whole.length);
    expect(agreementDb(whole, samples)).toBeGreaterThan(30);
  });

  test('streams by clauses when no vocoder can be found in it', async () => {
    const voice = await altered((graph) => {
      const rename = (name: string) => name.replace('dec.conv_pre', 'other');
      for (const tensor of graph.initializer!) tensor.name = rename(tensor.name!);
      for (const node of graph.node!) node.input = node.input!.map(rename);
    });
    expect(voice.method).toBe('clauses');
    const { samples, count } = await streamed(voice, SENTENCE, 1);
    expect(count).toBe(2);
    expect(samples.length / (await voice.whole(SENTENCE, PLAIN)).length).toBeCloseTo(1, 0);
  });
});

test('streams share one worker, each gets its own sound, and a killed worker is replaced', async () => {
  const kills: (() => void)[] = [];
  const launch: WorkerLauncher = (name) => {
    const worker = nodeLauncher(DIST)(name);
    kills.push(() => worker.kill());
    return worker;
  };
  const { speaker, sampleRate } = await openSpeaker(LINDA, launch);
  onTestFinished(() => speaker.close());
  const texts = [SENTENCE, 'The budget is $42,000.', 'Yes.', 'We meet again on 2026-03-13.'];
  const together = await Promise.all(texts.map((text) => speechOf(speaker, text)));
  for (const [index, text] of texts.entries()) {
    const alone = await speechOf(speaker, text);
    expect(together[index]).toHaveLength(alone.length);
    expect(largestDifference(alone, together[index]!)).toBeLessThan(1e-4);
  }

  for (const [preset, seconds] of [
    ['aggressive', 0.1],
    ['conservative', 0.6],
  ] as const) {
    const first = await soundsOf(speaker, SENTENCE, { preset })[Symbol.asyncIterator]().next();
    expect(first.value.length / sampleRate).toBeCloseTo(seconds, 1);
  }

  let length = 0;
  for await (const samples of soundsOf(speaker, SENTENCE)) {
    if (length === 0) kills[0]!();
    length += samples.length;
  }
  expect(kills).toHaveLength(2);
  expect(length).toBeGreaterThanOrEqual(together[0]!.length);
});

describe('earmark say', () => {
  test('writes the same sound streamed and whole, and both voice families are understood', async () => {
    const { json, run } = commandLine();
    const [streaming, whole, kokoro] = ['a', 'b', 'c'].map((name) =>
      join(scratchFolder(), `${name}.wav`),
    ) as [string, string, string];
    const text = 'The budget is $42,000 🎉, and the report is due on 2026-03-13. Thank you.';
    const timing = await json('say', text, '--noise', '0', '--out', streaming);
    await json('say', text, '--noise', '0', '--no-stream', '--out', whole);
    const [a, b] = [await readAudio(streaming), await readAudio(whole)];
    expect(a).toHaveLength(b.length);
    expect(largestDifference(a, b)).toBeLessThan(1e-4);
    expect(timing.audioSeconds).toBeCloseTo(a.length / 16_000, 2);
    expect(timing.firstAudioMs).toBeLessThan(timing.totalMs);

    await json(
      'say',
      'We ship it on Friday, after the last test, as we all agreed.',
      '--voice',
      'kokoro',
      '--out',
      kokoro,
    );
    const { stdout } = await run('transcribe', streaming, kokoro, '--no-facts', '--language', 'en');
    expect(stdout).toMatch(/\$42,000.*March 13(th)?,? 2026/s);
    expect(stdout).toMatch(/on Friday,? after the last test,? as we all agreed/i);
  });

  test.for([
    [[' '], 1, /no text to say/],
    [['🎉🎉'], 1, /no words to say.*emoji/],
    [['word '.repeat(10_001)], 1, /at most 50000/],
    [['Hello', '--voice', 'nobody'], 1, /no voice "nobody".*en_US-john-medium/],
    [['Hello', '--voice', 'missing.onnx'], 1, /no voice file/],
    [['Hello', '--out', '/no/such/folder/a.wav'], 1, /folder is missing/],
    [['Hello', '--speed', 'fast'], 2, /from 0.5 to 2/],
  ] as const)('refuses bad input %#', async ([args, code, message]) => {
    const result = await commandLine().run('say', ...args);
    expect(result).toMatchObject({ code, stdout: '' });
    expect(result.stderr).toMatch(message);
  });
});

test('a British voice gets the phonemes that it was trained on, with their punctuation', async () => {
  expect(await phonemesOf('Thanks, lucky owner!', 'en')).toBe('θˈaŋks, lˈʌki ˈəʊnə!');
});
