import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { piperInputs, readPiperConfig } from '../../../electron/tts/piper/config';
import { readWhisperConfig } from '../../../models/whisper/config';
import { readPieces } from '../../../models/whisper/pieces';
import { Safetensors } from '../../../models/whisper/safetensors';
import { altered, mangled, orRefused, runs } from '../../support/fuzz';
import { scratchFolder } from '../../support/scratch';
import { safetensorsBytes, writeSmallWhisper } from '../../support/whisper';

function readWeights(folder: string, names: string[]) {
  const weights = new Safetensors(folder);
  try {
    return names.map((name) => weights.read(name));
  } finally {
    weights.close();
  }
}

const damagedJson = (value: unknown) =>
  fc.oneof(
    altered(value).map((other) => Buffer.from(JSON.stringify(other))),
    mangled(Buffer.from(JSON.stringify(value))),
  );

test('safetensors of any shapes read back', () => {
  const folder = scratchFolder();
  const weight = fc.array(fc.nat(4), { maxLength: 3 }).chain((shape) => {
    const length = shape.reduce((all, size) => all * size, 1);
    const data = fc.float32Array({ minLength: length, maxLength: length, noNaN: true });
    return fc.record({ shape: fc.constant(shape), data }, { noNullPrototype: true });
  });
  const property = fc.property(fc.array(weight, { maxLength: 4 }), (weights) => {
    const entries = weights.map(
      ({ shape, data }, at) => [`w${at}`, { dtype: 'F32', shape, bytes: Buffer.from(data.buffer) }] as const,
    );
    writeFileSync(join(folder, 'model.safetensors'), safetensorsBytes(Object.fromEntries(entries)));
    expect(
      readWeights(
        folder,
        entries.map(([name]) => name),
      ),
    ).toEqual(weights);
  });
  fc.assert(property, runs(100));
});

test('a damaged safetensors file gives values that fit their shape, or a clear error', async () => {
  const folder = scratchFolder();
  const values = Buffer.alloc(8, 1);
  const withHeader = (header: Buffer) =>
    Buffer.concat([Buffer.from(BigUint64Array.of(BigInt(header.length)).buffer), header, values]);
  const files = fc.oneof(
    mangled(safetensorsBytes({ w: { dtype: 'F16', shape: [2, 2], bytes: values } }), 8),
    damagedJson({ w: { dtype: 'F16', shape: [2, 2], data_offsets: [0, 8] } }).map(withHeader),
  );
  const property = fc.asyncProperty(files, async (bytes) => {
    writeFileSync(join(folder, 'model.safetensors'), bytes);
    const refusal = /not a safetensors file \((it|.* has no shape|the shape)|has no weight|Earmark reads/s;
    for (const { data, shape } of (await orRefused(() => readWeights(folder, ['w']), refusal)) ?? [])
      expect(data).toHaveLength(shape.reduce((all, size) => all * size, 1));
  });
  await fc.assert(property, runs(500));
});

test.for(['config.json', 'generation_config.json', 'tokenizer.json', 'model.safetensors.index.json'])(
  "a damaged %s of Whisper's is read or refused by name",
  async (name) => {
    const folder = scratchFolder();
    writeSmallWhisper(folder, { shards: 2 });
    writeFileSync(
      join(folder, 'generation_config.json'),
      '{"alignment_heads": [[1, 0]], "suppress_tokens": [1]}',
    );
    const original = JSON.parse(readFileSync(join(folder, name), 'utf8'));
    const property = fc.asyncProperty(damagedJson(original), async (bytes) => {
      writeFileSync(join(folder, name), bytes);
      const refusal = /\.json (is not valid|has no usable) |^The tokenizer has no|is not a safetensors file/;
      await orRefused(() => {
        const { vocabularySize, alignmentHeads, decoderLayers } = readWhisperConfig(folder);
        expect(alignmentHeads.every(([layer]) => layer >= 0 && layer < decoderLayers)).toBe(true);
        readPieces(folder, vocabularySize);
        readWeights(folder, []);
      }, refusal);
    });
    await fc.assert(property, runs(80));
  },
);

test("a voice's damaged settings give sound inputs or a clear error", async () => {
  const model = join(scratchFolder(), 'voice.onnx');
  const settings = {
    audio: { sample_rate: 22_050 },
    espeak: { voice: 'en-us' },
    inference: { noise_scale: 0.667, length_scale: 1, noise_w: 0.8 },
    phoneme_id_map: { _: [0], '^': [1], $: [2], a: [14] },
  };
  const property = fc.asyncProperty(damagedJson(settings), async (bytes) => {
    writeFileSync(`${model}.json`, bytes);
    const config = await orRefused(() => readPiperConfig(model), /needs its settings|only pronounce English/);
    if (!config) return;
    const { input, scales } = piperInputs(config, 'ab', { speed: 1, noise: 1 });
    expect(input.size).toBeLessThan(100);
    expect((scales.data as Float32Array).every((scale) => scale >= 0 && scale <= 5)).toBe(true);
  });
  await fc.assert(property, runs(300));
});
