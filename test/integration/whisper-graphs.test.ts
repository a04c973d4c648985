import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Tensor } from 'onnxruntime-node';
import { describe, expect, test } from 'vitest';
import { DecoderBatch } from '../../electron/asr/whisper/batch';
import { encode, FITTED_WINDOW, FULL_WINDOW } from '../../electron/asr/whisper/encoder';
import { decodeGreedy } from '../../electron/asr/whisper/greedy';
import { openWhisper } from '../../electron/asr/whisper/model';
import { GraphWriter } from '../../models/onnx/graph';
import { openSession } from '../../models/onnx/session';
import { whisperGraphs } from '../../models/whisper/graphs';
import { addLogMel, melInput } from '../../models/whisper/mel';
import reference from '../fixtures/whisper/reference.json';
import { readAudio, speechPath } from '../support/audio';
import { scratchFolder } from '../support/scratch';
import { ON_CPU, openPublished, writeSmallWhisper } from '../support/whisper';

const farthest = (a: ArrayLike<number>, b: ArrayLike<number>) => {
  expect(a.length).toBe(b.length);
  return Math.max(...Array.from(a, (value, index) => Math.abs(value - b[index]!)));
};
const job = { previous: [], draft: [], language: 'en' };

describe('against transformers', () => {
  test.for([80, 128] as const)('log-mel features with %i bins are equal within 1e-3', async (bins) => {
    const path = join(scratchFolder(), 'mel.onnx');
    const graph = new GraphWriter(path);
    graph.output('mel', addLogMel(graph, graph.input('audio', 'float32', [1, 1, 'samples']), bins));
    graph.finish();
    const audio = melInput(await readAudio(speechPath('plain-1')), reference.melFrames);
    const { mel } = await (
      await openSession(path, ON_CPU)
    ).run({ audio: new Tensor(audio, [1, 1, audio.length]) });
    const sampled = (mel!.data as Float32Array).filter((_, index) => index % reference.melStep === 0);
    expect(farthest(sampled, reference.mel[bins])).toBeLessThan(1e-3);
  });

  test('the float graphs give its tokens, and its log-probabilities within 2e-3', async () => {
    const model = await openPublished('whisper-tiny', 'float');
    const audio = await encode(model, await readAudio(speechPath('plain-1')), FULL_WINDOW);
    const tokens = [...reference.prompt, ...reference.tokens];
    const [predictions] = await new DecoderBatch(model, [audio]).pass([
      { cached: 0, tokens, picks: [...tokens.keys()] },
    ]);
    const steps = predictions!.slice(reference.prompt.length - 1);
    expect(steps.flatMap((step) => step.tokens)).toEqual(reference.bestTokens);
    expect(
      farthest(
        steps.flatMap((step) => step.probabilities.map(Math.log)),
        reference.bestLogProbabilities,
      ),
    ).toBeLessThan(2e-3);
    expect(farthest(predictions![0]!.watched.map(Math.log), reference.watchedAtStart)).toBeLessThan(2e-3);
    expect((await decodeGreedy(model, [{ ...job, audio }]))[0]!.tokens).toEqual(reference.tokens);
    await model.release();
  });
});

describe.for(['float', 'int8'] as const)('the %s decoder', (variant) => {
  test('gives the greedy result from any draft, and a good draft saves most passes', async () => {
    const model = await openPublished('whisper-tiny', variant);
    const audio = await encode(
      model,
      (await readAudio(speechPath('monologue'))).subarray(0, 190_000),
      FITTED_WINDOW,
    );
    const decode = async (draft: number[]) => (await decodeGreedy(model, [{ ...job, audio, draft }]))[0]!;
    const { tokens, steps, passes } = await decode([]);
    expect(passes).toBeGreaterThan(33);
    const edited = [...tokens.slice(0, 5), 999, 998, ...tokens.slice(6, 20), ...tokens.slice(22)];
    for (const draft of [
      tokens,
      tokens.slice(0, 12),
      edited,
      [...tokens, ...tokens],
      [...tokens].reverse(),
    ]) {
      const drafted = (await decode(draft)).tokens;
      // Sums in another order round differently, and int8 inputs can turn that into the other side of a tie.
      const parting = tokens.findIndex((token, index) => token !== drafted[index]);
      if (variant === 'int8' && parting >= 0) expect(steps[parting]!.probability).toBeLessThan(0.53);
      else expect(drafted).toEqual(tokens);
    }
    expect((await decode(tokens)).passes).toBeLessThan(variant === 'float' ? 2 : 10);
    expect((await decode(edited)).passes).toBeLessThan(passes / 3);
    await model.release();
  });

  test('gives each row of a batch what it gives alone', async () => {
    const model = await openPublished('whisper-tiny', variant);
    const jobs = [];
    const alone = [];
    for (const name of ['yes', 'plain-1', 'plain-2', 'plain-3'] as const) {
      jobs.push({ ...job, audio: await encode(model, await readAudio(speechPath(name)), FITTED_WINDOW) });
      alone.push((await decodeGreedy(model, jobs.slice(-1)))[0]!.tokens);
    }
    expect((await decodeGreedy(model, jobs)).map(({ tokens }) => tokens)).toEqual(alone);
    await model.release();
  });
});

test('16-bit and sharded checkpoints with 128 mel bins equal the 32-bit one, with weights outside the graph', async () => {
  const samples = await readAudio(speechPath('yes'));
  const results = [];
  for (const options of [{}, { dtype: 'F16', shards: 3 }, { dtype: 'BF16' }]) {
    const folder = scratchFolder();
    writeSmallWhisper(folder, options);
    const graphs = await whisperGraphs(folder, 'int8');
    expect(existsSync(join(graphs, 'encoder.onnx.data'))).toBe(true);
    const model = await openWhisper(folder, graphs, ON_CPU);
    const [reading] = await decodeGreedy(model, [
      { ...job, audio: await encode(model, samples, FITTED_WINDOW) },
    ]);
    results.push(reading!.steps.map(({ probability }) => probability));
    await model.release();
  }
  expect(results[0]!.length).toBeGreaterThan(1);
  expect(results).toEqual([results[0], results[0], results[0]]);
});
