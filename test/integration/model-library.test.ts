import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { ModelUnavailableError } from '../../electron/asr/scheduler';
import type { EngineEvent } from '../../electron/contract/events';
import { createEngine } from '../../electron/engine';
import { selfTest } from '../../electron/engine/self-test';
import { loadSpeech } from '../../electron/engine/speech-loader';
import { nodeLauncher, type WorkerLauncher } from '../../electron/workers/launcher';
import { addModel } from '../../models/add';
import { MANIFEST_FILE, modelEntry, modelFolder } from '../../models/cache';
import { writeHealth } from '../../models/health';
import { installModel } from '../../models/install';
import { listModels } from '../../models/library';
import { fasterModel } from '../../renderer/models/faster-model';
import { readAudio, speechPath, speechText } from '../support/audio';
import { commandLine, jsonLines } from '../support/command';
import { startHub } from '../support/hub';
import { DIST } from '../support/needs';
import { requestOf, smallModel } from '../support/nemo';
import { scratchFolder } from '../support/scratch';

const launch = nodeLauncher(DIST);
const infoOf = (id: string) => listModels().find((model) => model.id === id);

afterEach(() => {
  vi.unstubAllEnvs();
});

function useEmptyCache() {
  vi.stubEnv('EARMARK_MODELS', join(scratchFolder(), 'Modèles 模型'));
}

async function useHub(files: Record<string, Buffer>) {
  const hub = await startHub(files);
  vi.stubEnv('HF_ENDPOINT', hub.url);
  for (const name of ['NO_PROXY', 'no_proxy']) vi.stubEnv(name, '*');
  return hub;
}

function asRepository(name: string, folder: string) {
  return Object.fromEntries(
    readdirSync(folder).map((file) => [`${name}/${file}`, readFileSync(join(folder, file))]),
  );
}

function openEngine() {
  const engine = createEngine({ distFolder: DIST, launch, home: scratchFolder() });
  const events: EngineEvent[] = [];
  engine.subscribe((event) => events.push(event));
  onTestFinished(() => engine.close());
  return { engine, events };
}

test('a streaming model is added from a folder with a non-ASCII path, used live, and removed (field report 15)', async () => {
  useEmptyCache();
  const earmark = commandLine();
  const folder = smallModel('nemotron');
  writeFileSync(
    join(folder, 'README.md'),
    '---\r\nlanguage:\r\n  - en\r\nlicense: cc-by-4.0\r\n---\r\n# Small',
  );
  expect(await earmark.run('models', 'add', folder, '--id', 'small')).toMatchObject({
    code: 0,
    stdout: 'small\n',
  });
  rmSync(folder, { recursive: true });
  expect((await earmark.json('models', 'list')).at(-1)).toMatchObject({
    id: 'small',
    kind: 'speech',
    installed: true,
    licence: 'cc-by-4.0',
    languages: ['en'],
    speed: expect.any(Number),
  });

  // The facts worker has no hub to download its own model from, and works without.
  await useHub({});
  const live = await earmark.run(
    'listen',
    '--input',
    speechPath('plain-2'),
    '--model',
    'small',
    '--format',
    'jsonl',
  );
  const segments = jsonLines(live.stdout).filter(({ type }) => type === 'segment');
  expect(segments.at(-1)).toMatchObject({
    final: true,
    segment: { text: speechText('plain-2')[0], model: 'small' },
  });

  // Field report 16: a language that the model lacks is flagged, not turned into English.
  const french = await earmark.run(
    'transcribe',
    speechPath('yes'),
    '--model',
    'small',
    '--language',
    'fr',
    '--no-facts',
  );
  expect(french).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('does not know the language "fr". It takes en.'),
  });

  expect((await earmark.run('models', 'remove', 'small')).code).toBe(0);
  expect(infoOf('small')).toBeUndefined();
});

test('the published Parakeet downloads on first use, by the names in the catalogue, and passes the self-test', async () => {
  useEmptyCache();
  const ids = ['parakeet-tdt-0.6b-v3', 'nemotron-streaming-en-0.6b'];
  await useHub({
    ...asRepository(modelEntry(ids[0]).source, smallModel('parakeet')),
    ...asRepository(modelEntry(ids[1]).source, smallModel('nemotron')),
  });
  const { code, stdout, stderr } = await commandLine().run('models', 'test', ...ids, '--format', 'json');
  expect(code).toBe(0);
  expect(stderr).toContain(`Downloading ${ids[0]}: 100%`);
  expect(jsonLines(stdout)).toEqual(
    ids.map((id) => ({ id, text: speechText('plain-1')[0], speed: infoOf(id)!.speed })),
  );
});

test('a download is cancelled through the engine, and the next one finishes', async () => {
  useEmptyCache();
  const id = 'parakeet-tdt-0.6b-v2';
  const hub = await useHub(asRepository(modelEntry(id).source, smallModel('parakeet')));
  const { engine, events } = openEngine();
  hub.fault = () => engine.call('cancelPull', { id });
  await expect(engine.call('pullModel', { id })).rejects.toThrow('was cancelled');
  hub.fault = undefined;
  await engine.call('pullModel', { id });
  expect(infoOf(id)).toMatchObject({ installed: true, speed: expect.any(Number) });
  expect(events.slice(-2)).toMatchObject([{ type: 'download', model: id }, { type: 'models' }]);
});

describe('adding', () => {
  test('a Whisper fine-tune with no tokenizer.json takes that of its base model', async () => {
    const tiny = await installModel('whisper-tiny');
    useEmptyCache();
    const folder = join(scratchFolder(), 'whisper-tiny');
    mkdirSync(folder);
    for (const file of ['config.json', 'model.safetensors'])
      symlinkSync(join(tiny, file), join(folder, file));
    await useHub({ 'openai/whisper-tiny/tokenizer.json': readFileSync(join(tiny, 'tokenizer.json')) });
    const { engine } = openEngine();
    const { id, addedFrom } = await engine.call('addModel', { source: folder });
    expect([id, addedFrom]).toEqual(['whisper-tiny-added', folder]);
    expect((await engine.call('measureModel', { id })).text).toMatch(/train .* station/);
  });

  test('from the hub takes the files of one layout, and each shard of a checkpoint', async () => {
    useEmptyCache();
    const json = (value: object) => Buffer.from(JSON.stringify(value));
    const shards = { a: 'model-1.safetensors', b: 'model-2.safetensors', c: 'model-2.safetensors' };
    await useHub({
      ...asRepository('lab/tdt', smallModel('parakeet', 'float')),
      'lab/big/config.json': json({ model_type: 'whisper', vocab_size: 51_866 }),
      'lab/big/model.safetensors.index.json': json({ weight_map: shards }),
      ...Object.fromEntries(
        ['tokenizer.json', shards.a, shards.b].map((file) => [`lab/big/${file}`, json({})]),
      ),
    });
    const filesOf = async (source: string) =>
      readdirSync(modelFolder(await addModel(source)))
        .filter((file) => file !== MANIFEST_FILE)
        .sort();
    expect(await filesOf('https://huggingface.co/lab/tdt/tree/main')).toEqual([
      'config.json',
      'decoder_joint-model.onnx',
      'encoder-model.onnx',
      'vocab.txt',
    ]);
    expect(await filesOf('lab/big')).toEqual([
      'config.json',
      shards.a,
      shards.b,
      'model.safetensors.index.json',
      'tokenizer.json',
    ]);
  });

  test.for([
    [{ 'notes.txt': '' }, /holds no model that Earmark can use/],
    [{ 'config.json': '{' }, /config.json .* is not valid JSON/],
    [
      { 'config.json': '{"model_type": "whisper"}', 'tokenizer.json': '', 'pytorch_model.bin': '' },
      /has no model.safetensors/,
    ],
    [
      {
        'config.json': '{"model_type": "whisper"}',
        'tokenizer.json': '',
        'model.safetensors.index.json': '{"weight_map": {"a": "../x.safetensors"}}',
      },
      /not a shard beside it/,
    ],
  ] as const)('what is no model is refused, and leaves nothing: %j', async ([files, message]) => {
    useEmptyCache();
    const folder = scratchFolder();
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    await expect(addModel(folder)).rejects.toThrow(message);
    expect(existsSync(process.env.EARMARK_MODELS!)).toBe(false);
  });

  test.for(['whisper-base', '../outside', 'server'])('under the id %s is refused', async (id) => {
    useEmptyCache();
    await expect(addModel(smallModel('parakeet'), { id })).rejects.toThrow('is taken or cannot be used');
  });
});

describe('a model is set aside, with the reason (field report 8)', () => {
  test('when it fails the self-test, until it is mended', async () => {
    useEmptyCache();
    const folder = smallModel('parakeet');
    truncateSync(join(folder, 'encoder-model.int8.onnx'), 50_000);
    const { engine } = openEngine();
    await expect(engine.call('addModel', { source: folder })).rejects.toThrow(
      /set aside\. It failed its self-test: .* is not an ONNX model/,
    );
    expect(infoOf('parakeet')!.setAside).toContain('is not an ONNX model');

    cpSync(smallModel('parakeet'), folder, { recursive: true });
    expect(await engine.call('addModel', { source: folder })).toMatchObject({
      id: 'parakeet',
      setAside: undefined,
    });
  });

  test('when it hears the wrong words', async () => {
    const words = [{ text: ' Thank you for watching.', startSample: 0, endSample: 1 }];
    const capabilities = { streaming: false, languages: null, wordTimes: true, maxSamples: 1e6 };
    const broken = { capabilities, transcribe: async () => [{ words }], release: async () => {} };
    await expect(selfTest(broken, new Float32Array(100), { english: true, rounds: 1 })).rejects.toThrow(
      'It heard "Thank you for watching."',
    );
  });

  test('when it keeps crashing, but not for one utterance', async () => {
    useEmptyCache();
    const id = await addModel(smallModel('parakeet'));
    let crashing = false;
    const faulty: WorkerLauncher = (name) => {
      const worker = launch(name);
      return { ...worker, send: (message) => (crashing ? worker.kill() : worker.send(message)) };
    };
    const stop = new AbortController();
    onTestFinished(() => stop.abort());
    const load = (retest = false) =>
      loadSpeech(
        { distFolder: DIST, launch: faulty, install: (model) => installModel(model) },
        { speechModel: id, compute: 'cpu', signal: stop.signal, retest },
      );
    const { recogniser } = await load();
    const samples = await readAudio(speechPath('yes'));
    const hear = () => recogniser.transcribe([requestOf(samples)]).catch((error: unknown) => error);

    crashing = true;
    expect(await hear()).not.toBeInstanceOf(ModelUnavailableError);
    await hear();
    expect(await hear()).toBeInstanceOf(ModelUnavailableError);
    expect(infoOf(id)!.setAside).toMatch(/keeps crashing: The speech worker stopped/);

    crashing = false;
    await expect(load()).rejects.toThrow(`earmark models test ${id}`);
    await load(true);
    expect(infoOf(id)!.setAside).toBeUndefined();
  });
});

/** Files of the right names and sizes, which take no space. */
function installEmpty(id: string, named = modelEntry(id).files) {
  const files = named.map(({ path, bytes = 1 }) => ({ path, bytes }));
  for (const { path, bytes } of files) {
    const file = join(modelFolder(id), path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, '');
    truncateSync(file, bytes);
  }
  writeFileSync(join(modelFolder(id), MANIFEST_FILE), JSON.stringify({ ...modelEntry(id), files }));
}

test('a model that an older catalogue installed with other files is no longer taken as installed', () => {
  useEmptyCache();
  const [tokenizer, weights] = modelEntry('kokoro').files;
  for (const older of [
    { ...weights!, path: 'onnx/model.onnx' },
    { ...weights!, bytes: 1000 },
  ]) {
    installEmpty('kokoro', [tokenizer!, older]);
    expect(infoOf('kokoro')!.installed).toBe(false);
  }
  installEmpty('kokoro');
  expect(infoOf('kokoro')!.installed).toBe(true);
});

describe('the recommendation', () => {
  function measured(id: string, health: Parameters<typeof writeHealth>[1]) {
    installEmpty(id);
    writeHealth(id, health);
  }
  const recommended = (language: string) =>
    listModels(language)
      .filter((model) => model.recommended)
      .map(({ id }) => id);

  test.for([
    [undefined, 'en', 'whisper-base'],
    [2, 'en', 'whisper-tiny'],
    [12, 'en', 'whisper-base'],
    [60, 'en', 'parakeet-tdt-0.6b-v2'],
    [60, 'de', 'parakeet-tdt-0.6b-v3'],
    [60, 'ja', 'whisper-small'],
    [300, 'ja', 'whisper-large-v3-turbo'],
  ] as const)('where whisper-base has a speed of %s, for %s, is %s', ([speed, language, expected]) => {
    useEmptyCache();
    if (speed) measured('whisper-base', { speed });
    expect(recommended(language)).toEqual([expected]);
  });

  test('passes over a model that is set aside, or that measures slower than its estimate', () => {
    useEmptyCache();
    measured('whisper-base', { speed: 60 });
    measured('parakeet-tdt-0.6b-v3', { setAside: 'It crashed.' });
    measured('whisper-small', { speed: 3 });
    expect(recommended('de')).toEqual(['whisper-base']);
  });

  test.for([
    [{ 'whisper-base': 20 }, 'whisper-tiny'],
    [{ 'whisper-base': 20, 'whisper-tiny': 21 }, 'whisper-tiny'],
    [{ 'whisper-base': 20, 'whisper-tiny': 8 }, 'whisper-tiny'],
    [{ 'whisper-base': 20, 'parakeet-tdt-0.6b-v3': 35 }, 'parakeet-tdt-0.6b-v3'],
    [{ 'whisper-base': 20, 'whisper-tiny': 45, 'parakeet-tdt-0.6b-v3': 9 }, 'whisper-tiny'],
  ] as const)('for a slow whisper-base, with speeds of %o, is %s', ([speeds, expected]) => {
    useEmptyCache();
    for (const [id, speed] of Object.entries(speeds)) measured(id, { speed });
    expect(fasterModel(listModels(), 'whisper-base', 'en')?.id).toBe(expected);
  });
});
