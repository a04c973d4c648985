import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { placeModel, type ComputeOptions } from '../../electron/asr/compute';
import type { Recogniser } from '../../electron/asr/recogniser';
import { discard, encode, FITTED_WINDOW } from '../../electron/asr/whisper/encoder';
import { decodeGreedy } from '../../electron/asr/whisper/greedy';
import { openWhisper } from '../../electron/asr/whisper/model';
import { installModel } from '../../models/install';
import { mayHaveGpu } from '../../models/onnx/gpu';
import type { Placement } from '../../models/onnx/session';
import { whisperGraphs } from '../../models/whisper/graphs';
import { readAudio, speechPath, speechText } from '../support/audio';
import { plainWords, silence, sourceOf, spokenWords, startEngine } from '../support/engine';
import { faultyLauncher } from '../support/faults';
import { need } from '../support/needs';
import { scratchFolder } from '../support/scratch';
import { writeSmallWhisper } from '../support/whisper';

const SWIFTSHADER = '/usr/lib/chromium/vk_swiftshader_icd.json';

afterEach(() => void vi.unstubAllEnvs());

test('WebGPU gives the tokens of the CPU, and keeps the audio on the device', async (context) => {
  need(context, existsSync(SWIFTSHADER), "SwiftShader, from Debian's chromium");
  const folder = scratchFolder();
  vi.stubEnv('VK_ICD_FILENAMES', SWIFTSHADER);
  vi.stubEnv('XDG_RUNTIME_DIR', folder);
  expect(mayHaveGpu()).toBe(false);
  writeSmallWhisper(folder);
  const samples = (await readAudio(speechPath('plain-1'))).subarray(8000, 12_000);
  const read = async (provider: 'cpu' | 'webgpu') => {
    const model = await openWhisper(folder, await whisperGraphs(folder, 'float'), { provider, threads: 1 });
    const audio = await encode(model, samples, FITTED_WINDOW);
    const { location } = audio.tensors.audio_k0!;
    const [reading] = await decodeGreedy(model, [{ audio, previous: [], draft: [], language: 'en' }]);
    discard(audio);
    await model.release();
    return { location, ...reading! };
  };
  const [cpu, gpu] = [await read('cpu'), await read('webgpu')];
  expect(gpu.location).toBe('gpu-buffer');
  expect(gpu.tokens).toEqual(cpu.tokens);
  gpu.steps.forEach(({ probability, alignment }, step) => {
    expect(probability).toBeCloseTo(cpu.steps[step]!.probability, 3);
    alignment.forEach((share, frame) => expect(share).toBeCloseTo(cpu.steps[step]!.alignment[frame]!, 3));
  });
});

describe('choosing where to run', () => {
  type Behaviour = { text: string; ms: number } | Error;
  function contest(choice: 'auto' | 'gpu', gpu: Behaviour, folder = scratchFolder()) {
    const running = new Set<string>();
    const clip = vi.fn(async () => silence(1));
    const start: ComputeOptions['start'] = async (provider) => {
      const behaviour = provider === 'cpu' ? { text: 'The train leaves early.', ms: 150 } : gpu;
      if (behaviour instanceof Error) throw behaviour;
      running.add(provider);
      return {
        transcribe: async () => {
          await new Promise((resolve) => setTimeout(resolve, behaviour.ms));
          return [{ words: [{ text: behaviour.text, startSample: 0, endSample: 1 }] }];
        },
        release: async () => void running.delete(provider),
      } as unknown as Recogniser;
    };
    return placeModel({ choice, providers: ['webgpu'], folder, start, clip }).then(({ compute }) => ({
      ...compute,
      running: [...running],
      tested: clip.mock.calls.length > 0,
    }));
  }
  const right = 'the train leaves early';

  test('auto takes a GPU that is right and faster, and remembers it', async () => {
    const folder = scratchFolder();
    const won = { provider: 'webgpu', running: ['webgpu'] };
    expect(await contest('auto', { text: right, ms: 1 }, folder)).toMatchObject({ ...won, tested: true });
    expect(await contest('auto', { text: right, ms: 1 }, folder)).toMatchObject({ ...won, tested: false });
    expect(await contest('auto', new Error('No adapter'), folder)).toMatchObject({ provider: 'cpu' });
  });

  test('a slower GPU is taken only when it is asked for', async () => {
    expect(await contest('auto', { text: right, ms: 600 })).toMatchObject({
      provider: 'cpu',
      running: ['cpu'],
    });
    expect(await contest('gpu', { text: right, ms: 600 })).toMatchObject({
      provider: 'webgpu',
      running: ['webgpu'],
    });
  });

  test('a GPU that gives wrong words or fails to load is never taken', async () => {
    const onCpu = (reason: string) => ({ provider: 'cpu', running: ['cpu'], reason });
    expect(await contest('gpu', { text: '!!! a a a', ms: 1 })).toMatchObject(
      onCpu('WebGPU gave wrong words for a test clip.'),
    );
    expect(await contest('gpu', new Error('No adapter'))).toMatchObject(
      onCpu('WebGPU did not work: No adapter.'),
    );
  });
});

test.for(['runs out of memory', 'dies'])(
  'a GPU that %s mid-meeting costs one message and no utterance',
  async (fault) => {
    const folder = await installModel('whisper-base');
    onTestFinished(() => rmSync(join(folder, 'compute.json'), { force: true }));
    let broken = false;
    const onGpu = new Set();
    // The workers that are asked for a GPU really use the CPU, until the fault.
    const { launch } = faultyLauncher(({ request, worker, forward, reply }) => {
      const params = request.params as { placement: Placement };
      if (request.method === 'load') {
        if (params.placement.provider !== 'cpu') onGpu.add(worker);
        forward({ ...params, placement: { ...params.placement, provider: 'cpu' } });
      } else if (!broken || !onGpu.has(worker)) forward();
      else if (fault === 'dies') worker.kill();
      else reply({ error: 'Out of memory.' });
    });
    const { engine, record, until, messages } = startEngine({ compute: 'gpu' }, { launch });
    await engine.call('prepareSpeech', {});
    expect((await engine.call('getState', {})).speech).not.toMatchObject({ compute: { provider: 'cpu' } });

    const [first, second] = [await readAudio(speechPath('plain-1')), await readAudio(speechPath('plain-4'))];
    const breakIt = () =>
      until((event) => event.type === 'segment' && event.final).then(() => (broken = true));
    const meeting = await record(sourceOf(first, silence(1), breakIt, second));
    expect(spokenWords(meeting)).toEqual(
      plainWords(`${speechText('plain-1')[0]} ${speechText('plain-4')[0]}`),
    );
    expect(messages()).toEqual([expect.stringContaining('Speech moves to the CPU')]);
    expect((await engine.call('getState', {})).speech).toMatchObject({
      status: 'ready',
      compute: { provider: 'cpu' },
    });
  },
);
