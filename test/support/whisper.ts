import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openWhisper } from '../../electron/asr/whisper/model';
import { installModel } from '../../models/install';
import { whisperGraphs, type GraphVariant } from '../../models/whisper/graphs';

export const ON_CPU = { provider: 'cpu', threads: 1 } as const;

export async function openPublished(id: string, variant: GraphVariant) {
  const folder = await installModel(id);
  return openWhisper(folder, await whisperGraphs(folder, variant), ON_CPU);
}

export function seeded(seed: number) {
  let state = seed;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

export function safetensorsBytes(tensors: Record<string, { dtype: string; shape: number[]; bytes: Buffer }>) {
  let offset = 0;
  const entries = Object.entries(tensors).map(([name, { dtype, shape, bytes }]) => [
    name,
    { dtype, shape, data_offsets: [offset, (offset += bytes.length)] },
  ]);
  const header = Buffer.from(JSON.stringify(Object.fromEntries(entries)));
  const length = Buffer.alloc(8);
  length.writeBigUInt64LE(BigInt(header.length));
  return Buffer.concat([length, header, ...Object.values(tensors).map(({ bytes }) => bytes)]);
}

/** Each value has 8 significant bits and a modest exponent, so all three types hold it exactly. */
function encodeValues(values: Float32Array, dtype: string) {
  const bits = new Uint32Array(values.buffer);
  if (dtype === 'F32') return Buffer.from(values.buffer);
  const half = (b: number) =>
    b << 1 === 0 ? 0 : ((b >>> 16) & 0x8000) | ((((b >>> 23) & 255) - 112) << 10) | ((b >>> 13) & 1023);
  return Buffer.from(Uint16Array.from(bits, (b) => (dtype === 'BF16' ? b >>> 16 : half(b))).buffer);
}

/** A very small checkpoint of random weights, shaped like large-v3-turbo: 128 mel bins and a shallow decoder. */
export function writeSmallWhisper(folder: string, { dtype = 'F32', shards = 1 } = {}) {
  const [width, text] = [64, 250];
  const names = [
    'endoftext',
    'startoftranscript',
    'en',
    'de',
    'transcribe',
    'startofprev',
    'nospeech',
    'notimestamps',
  ];
  const shapes: Record<string, number[]> = {
    'encoder.embed_positions.weight': [1500, width],
    'decoder.embed_positions.weight': [448, width],
    'decoder.embed_tokens.weight': [text + names.length, width],
  };
  const add = (name: string, ...shape: number[]) =>
    Object.assign(shapes, { [`${name}.weight`]: shape, [`${name}.bias`]: [shape[0]] });
  add('encoder.conv1', width, 128, 3);
  add('encoder.conv2', width, width, 3);
  for (const side of ['encoder', 'decoder']) add(`${side}.layer_norm`, width);
  for (const layer of ['encoder.layers.0', 'encoder.layers.1', 'decoder.layers.0']) {
    for (const attention of layer.startsWith('decoder') ? ['self_attn', 'encoder_attn'] : ['self_attn']) {
      for (const part of ['q', 'k', 'v', 'out']) add(`${layer}.${attention}.${part}_proj`, width, width);
      add(`${layer}.${attention}_layer_norm`, width);
    }
    add(`${layer}.final_layer_norm`, width);
    add(`${layer}.fc1`, 2 * width, width);
    add(`${layer}.fc2`, width, 2 * width);
  }

  const random = seeded(7);
  const tensors = Object.entries(shapes).map(([name, shape]) => {
    const value = () => (name.endsWith('norm.weight') ? 1 : Math.round(random() * 254 - 127) / 512);
    const values = Float32Array.from({ length: shape.reduce((a, b) => a * b) }, value);
    return [`model.${name}`, { dtype, shape, bytes: encodeValues(values, dtype) }] as const;
  });
  const fileOf = (index: number) =>
    shards > 1 ? `model-${index % shards}.safetensors` : 'model.safetensors';
  for (let shard = 0; shard < shards; shard++) {
    const own = tensors.filter((_, index) => index % shards === shard);
    writeFileSync(join(folder, fileOf(shard)), safetensorsBytes(Object.fromEntries(own)));
  }
  const json = (file: string, value: object) => writeFileSync(join(folder, file), JSON.stringify(value));
  if (shards > 1) {
    json('model.safetensors.index.json', {
      weight_map: Object.fromEntries(tensors.map(([name], i) => [name, fileOf(i)])),
    });
  }
  json('config.json', {
    model_type: 'whisper',
    num_mel_bins: 128,
    d_model: width,
    decoder_attention_heads: 2,
    encoder_layers: 2,
    decoder_layers: 1,
    vocab_size: text + names.length,
    max_source_positions: 1500,
    max_target_positions: 448,
  });
  json('tokenizer.json', {
    added_tokens: names.map((name, index) => ({ id: text + index, content: `<|${name}|>` })),
    model: { vocab: Object.fromEntries(Array.from({ length: text }, (_, id) => [`Ġw${id}`, id])) },
  });
}
