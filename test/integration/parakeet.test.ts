import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Tensor } from 'onnxruntime-node';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { loadParakeet } from '../../electron/asr/parakeet';
import { LogMel } from '../../electron/asr/parakeet/features';
import { decode } from '../../electron/asr/parakeet/greedy';
import { run, type Prediction } from '../../electron/asr/parakeet/joint';
import { Transducer } from '../../electron/asr/parakeet/model';
import { readPieces, wordsOf } from '../../electron/asr/parakeet/pieces';
import { Stream } from '../../electron/asr/parakeet/stream';
import { textOf } from '../../electron/asr/recogniser';
import { startSpeechProcess } from '../../electron/asr/speech-process';
import { nodeLauncher } from '../../electron/workers/launcher';
import { openSession } from '../../models/onnx/session';
import { prepareEncoder, variantFor } from '../../models/parakeet/encoder';
import { agreementDb, readAudio, speechPath, speechText, type SpeechName } from '../support/audio';
import { DIST, need } from '../support/needs';
import { referenceOf, requestOf, smallModel, type SmallModel } from '../support/nemo';
import { scratchFolder } from '../support/scratch';

const CPU = { provider: 'cpu', threads: 1 } as const;
const LEARNT: SpeechName[] = ['yes', 'names', 'plain-1', 'plain-2', 'plain-3', 'plain-4'];
const clip = (name: SpeechName) => readAudio(speechPath(name));

async function load(name: SmallModel, precision: 'int8' | 'float') {
  const model = await Transducer.load(smallModel(name, precision), CPU);
  onTestFinished(() => model.release());
  return model;
}

function worstError(
  features: Float32Array,
  width: number,
  expected: { frames: number; stride: number; values: number[] },
) {
  const at = (index: number) =>
    features[Math.floor(index / expected.frames) * width + (index % expected.frames)]!;
  expect(expected.values.length).toBeGreaterThan(400);
  return Math.max(...expected.values.map((value, i) => Math.abs(value - at(i * expected.stride))));
}

describe('Parakeet TDT', () => {
  const reference = referenceOf('parakeet');

  test('has the features of onnx-asr, within 0.001', async () => {
    const { features, frames } = new LogMel(128).normalised(await clip('plain-1'));
    expect(frames).toBe(reference.features.frames);
    expect(worstError(features, frames + 1, reference.features)).toBeLessThan(1e-3);
  });

  // In int8 the last digit of a feature can tip a rounding, so there a token may come up to two frames apart.
  test.for(['float', 'int8'] as const)('gives the tokens and times of onnx-asr in %s', async (precision) => {
    const model = await load('parakeet', precision);
    for (const name of precision === 'float' ? [...LEARNT, 'meeting' as const] : LEARNT) {
      const { tokens } = (await model.readWhole(await clip(name))).decoding;
      const { tokens: pieces, frames } = reference[precision][name];
      expect(tokens.map(({ id }) => model.pieces[id])).toEqual(pieces);
      const apart = Math.max(...tokens.map(({ frame }, index) => Math.abs(frame - frames[index])));
      expect(apart).toBeLessThanOrEqual(precision === 'float' ? 0 : 2);
    }
  });
});

describe('cache-aware streaming', () => {
  const reference = referenceOf('nemotron');

  test('has the features of NeMo, within 0.001', async () => {
    const { frames } = reference.features;
    expect(
      worstError(new LogMel(128).frames(await clip('plain-1'), 0, frames), frames, reference.features),
    ).toBeLessThan(1e-3);
  });

  test.for([...LEARNT, 'meeting' as const])(
    "gives NeMo's tokens in NeMo's chunks for %s, however it is fed",
    async (name) => {
      const model = await load('nemotron', 'float');
      const samples = await clip(name);
      const property = fc.asyncProperty(
        fc.array(fc.integer({ min: 1, max: 9000 }), { minLength: 3 }),
        async (sizes) => {
          const stream = new Stream(model);
          for (let end = 0, turn = 0; end < samples.length; end += sizes[turn++ % sizes.length]!)
            await stream.read(samples.subarray(0, end), false);
          const { tokens } = (await stream.read(samples, true)).decoding;
          expect(tokens.map(({ id }) => id)).toEqual(reference.float[name].ids);
          expect(tokens.map(({ frame }) => Math.floor(frame / 2))).toEqual(reference.float[name].chunks);
        },
      );
      await fc.assert(property, { seed: 3, numRuns: 3 });
    },
  );

  test('computes each frame once, and a cut in its recent past costs only a few chunks', async () => {
    const model = await load('nemotron', 'float');
    const samples = (await clip('meeting')).subarray(0, 100 * 2560 + 40);
    const cut = samples.subarray(0, 85 * 2560);
    const expected = (await new Stream(model).read(cut, true)).decoding.tokens;
    const computed = vi.spyOn(model.mel, 'frames');
    const stream = new Stream(model);
    for (let end = 40; end <= samples.length; end += 1280) await stream.read(samples.subarray(0, end), false);
    expect(computed.mock.calls.map(([, first, count]) => [first, count])).toEqual(
      Array.from({ length: 100 }, (_, i) => [16 * i, 16]),
    );

    computed.mockClear();
    expect((await stream.read(cut, true)).decoding.tokens).toEqual(expected);
    expect(computed.mock.calls.length).toBeLessThanOrEqual(6);
  });

  test('gives words while they are spoken, and never takes one back', async () => {
    const recogniser = await loadParakeet(smallModel('nemotron'), CPU);
    const samples = await clip('plain-2');
    const texts: string[] = [];
    for (let end = 2560; end < samples.length + 2560; end += 2560) {
      const [heard] = await recogniser.transcribe([
        requestOf(samples.subarray(0, end), { utterance: 'one', final: end >= samples.length }),
      ]);
      expect(textOf(heard!.words).startsWith(texts.at(-1) ?? '')).toBe(true);
      texts.push(textOf(heard!.words));
    }
    expect(new Set(texts).size).toBeGreaterThan(6);
    expect(texts.at(-1)).toBe(speechText('plain-2')[0]);
  });
});

test.for(['parakeet', 'nemotron'] as const)(
  'a vocabulary corrects the spelling that %s prefers',
  async (name) => {
    const recogniser = await loadParakeet(smallModel(name), CPU);
    const samples = await clip('names');
    const heard = await recogniser.transcribe([
      requestOf(samples),
      requestOf(samples, { vocabulary: ['Siobhan', 'Friday'] }),
    ]);
    const [said] = speechText('names');
    expect(heard.map(({ words }) => textOf(words))).toEqual([said!.replace('Siobhan', 'Shivon'), said]);
  },
);

test('the int8 encoder gives the same output after it is rewritten for the CPU, and nearly so for a GPU', async () => {
  const folder = smallModel('parakeet');
  const file = 'encoder-model.int8.onnx';
  const { features, frames } = new LogMel(128).normalised(await clip('plain-1'));
  const encode = async (path: string) => {
    const inputs = [
      new Tensor(features, [1, 128, frames + 1]),
      new Tensor(BigInt64Array.of(BigInt(frames)), [1]),
    ];
    return (await run(await openSession(path, CPU), inputs))[0]!.data as Float32Array;
  };
  const published = await encode(join(folder, file));
  const [cpu, gpu] = [
    prepareEncoder(folder, file, await variantFor('cpu')),
    prepareEncoder(folder, file, 'float'),
  ];
  expect(agreementDb(published, await encode(prepareEncoder(folder, file, 'unsigned').path))).toBeGreaterThan(
    100,
  );
  expect(agreementDb(published, await encode(cpu.path))).toBeGreaterThan(100);
  expect(agreementDb(published, await encode(gpu.path))).toBeGreaterThan(20);
  expect(readFileSync(cpu.path).includes('ConvInteger')).toBe(false);
  expect(readFileSync(gpu.path).includes('MatMulInteger')).toBe(false);
});

test.for(['parakeet', 'nemotron'] as const)('%s gives its words through WebGPU', async (name, context) => {
  const driver = '/usr/lib/chromium/vk_swiftshader_icd.json';
  vi.stubEnv(
    'VK_ICD_FILENAMES',
    need(context, existsSync(driver) && driver, "Chromium's software Vulkan driver"),
  );
  vi.stubEnv('XDG_RUNTIME_DIR', scratchFolder());
  const recogniser = await startSpeechProcess({
    launch: nodeLauncher(DIST),
    model: { family: 'parakeet', folder: smallModel(name) },
    placement: { provider: 'webgpu', threads: 1 },
  }).finally(() => vi.unstubAllEnvs());
  onTestFinished(() => recogniser.release());
  const [heard] = await recogniser.transcribe([requestOf(await clip('plain-3'))]);
  expect([textOf(heard!.words)]).toEqual(speechText('plain-3'));
});

test('a model that never gives a blank is moved on after ten tokens a frame', async () => {
  const stuck: Prediction = { score: async () => ({ logits: Float32Array.of(1, 0), next: () => stuck }) };
  const { tokens } = await decode(
    { prediction: stuck, tokens: [], frame: 0 },
    [new Float32Array(1), new Float32Array(1)],
    1,
  );
  expect(tokens.map(({ frame }) => frame).join('')).toBe('00000000001111111111');
});

test('pieces join into words: control tokens go, lone spaces split, and punctuation takes no time', () => {
  const path = join(scratchFolder(), 'vocab.txt');
  writeFileSync(
    path,
    ['\uFEFF<unk>', '▁It', '▁', '2', '.', '5', '▁?', '<blk>']
      .map((piece, id) => `${piece} ${id}\r\n`)
      .join(''),
  );
  const tokens = [0, 1, 2, 3, 4, 5, 6].map((id) => ({ id, frame: id, duration: 4 }));
  expect(wordsOf(tokens, readPieces(path), 10, 85)).toEqual([
    { text: ' It', startSample: 10, endSample: 30 },
    { text: ' 2.5?', startSample: 30, endSample: 85 },
  ]);
  writeFileSync(path, 'one\ntwo\n');
  expect(() => readPieces(path)).toThrow('"piece id" lines');
});
