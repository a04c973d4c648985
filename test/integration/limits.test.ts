import { mkdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onnx } from 'onnx-proto';
import { expect, test, vi } from 'vitest';
import { AUDIO_LIMITS, MODEL_LIMITS, TRANSCRIPT_LIMITS } from '../../electron/contract/limits';
import { MANIFEST_FILE, modelEntry } from '../../models/cache';
import { createSession } from '../../models/onnx/runtime';
import { Safetensors } from '../../models/whisper/safetensors';
import { readAudio, speechPath, tone, wavBytes } from '../support/audio';
import { commandLine } from '../support/command';
import { scratchFolder } from '../support/scratch';

const HEAP_MEGABYTES = 192;
const TOO_LONG_SECONDS = AUDIO_LIMITS.hours * 3600 + 60;

/** With `bytes`, the rest of the file is a hole, which takes no room on the disk. */
function saved(name: string, content: string | Uint8Array, bytes?: number, folder = scratchFolder()) {
  writeFileSync(join(folder, name), content);
  if (bytes) truncateSync(join(folder, name), bytes);
  return join(folder, name);
}

function wavOfUnknownLength() {
  const header = Buffer.from(wavBytes(tone(440, 0.1)));
  header.writeUInt32LE(0, 40);
  return header;
}

test('input past a limit is refused in one line, by a process with a small heap', async () => {
  const { run } = commandLine({
    NODE_OPTIONS: `--max-old-space-size=${HEAP_MEGABYTES}`,
    EARMARK_MODELS: scratchFolder(),
    HF_ENDPOINT: 'none',
  });
  const { bytes } = TRANSCRIPT_LIMITS;
  const model = scratchFolder();
  saved('config.json', '['.repeat(MODEL_LIMITS.bytes), undefined, model);
  const cases: [string[], RegExp][] = [
    [['facts', saved('huge.txt', 'Ann: Hello.\n'.repeat(500), 1e9)], /more than 20 MB/],
    [['facts', saved('deep.json', '['.repeat(bytes))], /nested more than 32 deep/],
    [['facts', saved('wide.json', `[${'{},'.repeat(bytes / 4)}{}]`)], /more than 1,000,000 values/],
    [['facts', saved('lines.txt', 'a\n'.repeat(1_400_000))], /more than 15,000 turns/],
    [['facts', saved('mixed.txt', Buffer.alloc(bytes, 'a\xe9', 'latin1'))], /more than 600,000 characters/],
    [['facts', saved('marks.json', '\u0301\u0323'.repeat(bytes / 20))], /not valid JSON/],
    [
      ['transcribe', saved('long.wav', wavOfUnknownLength(), TOO_LONG_SECONDS * 32_000)],
      /more than 24 hours/,
    ],
    [['models', 'add', model], /nested more than 32 deep/],
  ];
  for (const [args, cause] of cases) {
    const { code, stderr } = await run(...args);
    expect([code, stderr.split('\n')]).toEqual([1, [expect.stringMatching(cause), '']]);
  }
});

test('audio is refused by its stated length, unless the file is only cut off', async () => {
  const flac = readFileSync(speechPath('yes'));
  flac.writeUInt32BE(TOO_LONG_SECONDS * (flac.readUIntBE(18, 3) >> 4), 22);
  await expect(readAudio(saved('long.flac', flac))).rejects.toThrow('more than 24 hours');
  const cut = wavOfUnknownLength();
  cut.writeUInt32LE(4e9, 40);
  expect(await readAudio(saved('cut.wav', cut))).toHaveLength(1600);
});

test('endless tags and false frames are refused', async () => {
  const tags = Buffer.alloc(1e6, 'ID3\x04\0\0\0\0\0\0');
  await expect(readAudio(saved('tags.mp3', tags))).rejects.toThrow('tags with no end');
  const flac = Buffer.concat([readFileSync(speechPath('yes')), Buffer.alloc(1e6, 'fff8', 'hex')]);
  await expect(readAudio(saved('false.flac', flac))).rejects.toThrow('too damaged');
});

test('a safetensors header past the limit is not read', () => {
  const folder = scratchFolder();
  saved('model.safetensors', new Uint8Array(BigUint64Array.of(900_000_000n).buffer), 1e9, folder);
  expect(() => new Safetensors(folder)).toThrow('larger than 10 MB');
});

test("a model's manifest, shard index and external weights cannot name a file outside its folder", async (context) => {
  const cache = scratchFolder();
  const folder = join(cache, 'copied');
  mkdirSync(folder);
  const outside = saved('outside.safetensors', new Uint8Array(4), undefined, cache);
  vi.stubEnv('EARMARK_MODELS', cache);
  context.onTestFinished(() => void vi.unstubAllEnvs());

  const openWith = (location: string) => {
    const weight = {
      name: 'w',
      dataType: 1,
      dims: [1],
      dataLocation: 1,
      externalData: [{ key: 'location', value: location }],
    };
    const output = [{ name: 'y', type: { tensorType: { elemType: 1 } } }];
    const graph = { node: [{ opType: 'Neg', input: ['w'], output: ['y'] }], initializer: [weight], output };
    const bytes = onnx.ModelProto.encode({ irVersion: 8, opsetImport: [{ version: 17 }], graph }).finish();
    return createSession(saved('model.onnx', bytes, undefined, folder), { logSeverityLevel: 4 });
  };
  saved('inside.data', new Uint8Array(4), undefined, folder);
  await (await openWith('inside.data')).release();

  for (const path of ['../outside.safetensors', outside, 'a/../../outside.safetensors']) {
    saved(MANIFEST_FILE, JSON.stringify({ id: 'copied', files: [{ path }] }), undefined, folder);
    expect(() => modelEntry('copied')).toThrow('There is no model');
    saved('model.safetensors.index.json', JSON.stringify({ weight_map: { w: path } }), undefined, folder);
    expect(() => new Safetensors(folder)).toThrow('not a shard beside it');
    await expect(openWith(path)).rejects.toThrow(/escapes|absolute/i);
  }
});
