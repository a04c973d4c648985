// The tests' language model. Its authors publish safetensors, so it is written as a GGUF file here, once.
// The format is that of docs/gguf.md in ggml-org/ggml, and the names are those of llama.cpp's Llama loader.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { vi } from 'vitest';
import { modelsFolder } from '../../models/cache';
import type { ModelEntry } from '../../models/catalogue';
import { downloadModel } from '../../models/download';
import { tryLock } from '../../models/file-lock';
import { Safetensors, type Weight } from '../../models/whisper/safetensors';

const SMOLLM: ModelEntry = {
  id: 'smollm2',
  kind: 'language',
  family: 'gguf',
  name: 'SmolLM2 135M Instruct',
  source: 'HuggingFaceTB/SmolLM2-135M-Instruct',
  licence: 'Apache-2.0',
  bytes: 271e6,
  files: ['config.json', 'tokenizer.json', 'tokenizer_config.json', 'model.safetensors'].map((path) => ({
    path,
  })),
};
const LAYER_WEIGHTS = {
  attn_norm: 'input_layernorm',
  attn_q: 'self_attn.q_proj',
  attn_k: 'self_attn.k_proj',
  attn_v: 'self_attn.v_proj',
  attn_output: 'self_attn.o_proj',
  ffn_norm: 'post_attention_layernorm',
  ffn_gate: 'mlp.gate_proj',
  ffn_up: 'mlp.up_proj',
  ffn_down: 'mlp.down_proj',
};
const VALUE = { u32: 4, i32: 5, f32: 6, boolean: 7, text: 8, list: 9 };
const TENSOR = { f32: 0, q8: 8 };
const TOKEN = { normal: 1, control: 3 };
const [ALIGNMENT, BLOCK] = [32, 32];

const bytesOf = ({ buffer }: ArrayBufferView) => Buffer.from(buffer);
const u32 = (value: number) => bytesOf(Uint32Array.of(value));
const u64 = (value: number) => bytesOf(BigUint64Array.of(BigInt(value)));
const text = (value: string) => Buffer.concat([u64(Buffer.byteLength(value)), Buffer.from(value)]);
const aligned = (bytes: Buffer) => Buffer.concat([bytes], Math.ceil(bytes.length / ALIGNMENT) * ALIGNMENT);
const whole = (value: number) => [u32(VALUE.u32), u32(value)];
const real = (value: number) => [u32(VALUE.f32), bytesOf(Float32Array.of(value))];
const named = (value: string) => [u32(VALUE.text), text(value)];
const list = (type: number, items: Buffer[]) => [u32(VALUE.list), u32(type), u64(items.length), ...items];

/** Q8_0: each block is a 16-bit scale and its values as bytes. */
function quantised(data: Float32Array) {
  const out = Buffer.alloc((data.length / BLOCK) * (2 + BLOCK));
  for (let from = 0, at = 0; from < data.length; from += BLOCK) {
    let largest = 0;
    for (let i = from; i < from + BLOCK; i++) largest = Math.max(largest, Math.abs(data[i]!));
    const exponent = Math.max(-14, Math.floor(Math.log2(largest / 127)));
    const steps = Math.max(1024, Math.ceil((largest / 127) * 2 ** (10 - exponent)));
    at = out.writeUInt16LE(((exponent + 14) << 10) + steps, at);
    const scale = steps * 2 ** (exponent - 10);
    for (let i = from; i < from + BLOCK; i++) out[at++] = Math.round(data[i]! / scale);
  }
  return out;
}

/** The checkpoint rotates each head's first half against its second. llama.cpp rotates neighbouring rows. */
function interleaved({ data, shape }: Weight, headRows: number): Weight {
  const [out, width] = [new Float32Array(data.length), shape[1]!];
  for (let row = 0; row < shape[0]!; row++) {
    const inHead = row % headRows;
    const from = row - inHead + (inHead >> 1) + ((inHead & 1) * headRows) / 2;
    out.set(data.subarray(from * width, (from + 1) * width), row * width);
  }
  return { data: out, shape };
}

function ggufOf(folder: string) {
  const json = (name: string) => JSON.parse(readFileSync(join(folder, `${name}.json`), 'utf8'));
  const [config, { model, added_tokens: added }] = [json('config'), json('tokenizer')];
  const tokens = Object.keys(model.vocab).sort((a, b) => model.vocab[a] - model.vocab[b]);
  const controls = new Set(added.map(({ content }: { content: string }) => content));
  const headRows = config.hidden_size / config.num_attention_heads;
  const values = Object.entries({
    'general.architecture': named('llama'),
    'general.name': named(SMOLLM.name),
    'llama.block_count': whole(config.num_hidden_layers),
    'llama.context_length': whole(config.max_position_embeddings),
    'llama.embedding_length': whole(config.hidden_size),
    'llama.feed_forward_length': whole(config.intermediate_size),
    'llama.attention.head_count': whole(config.num_attention_heads),
    'llama.attention.head_count_kv': whole(config.num_key_value_heads),
    'llama.attention.layer_norm_rms_epsilon': real(config.rms_norm_eps),
    'llama.rope.freq_base': real(config.rope_theta),
    'llama.rope.dimension_count': whole(headRows),
    'tokenizer.ggml.model': named('gpt2'),
    'tokenizer.ggml.pre': named('smollm'),
    'tokenizer.ggml.tokens': list(VALUE.text, tokens.map(text)),
    'tokenizer.ggml.token_type': list(
      VALUE.i32,
      tokens.map((token) => u32(controls.has(token) ? TOKEN.control : TOKEN.normal)),
    ),
    'tokenizer.ggml.merges': list(VALUE.text, model.merges.map(text)),
    'tokenizer.ggml.bos_token_id': whole(config.bos_token_id),
    'tokenizer.ggml.eos_token_id': whole(config.eos_token_id),
    'tokenizer.ggml.add_bos_token': [u32(VALUE.boolean), Buffer.of(0)],
    'tokenizer.chat_template': named(json('tokenizer_config').chat_template),
  });

  const names = [
    ['token_embd', 'embed_tokens'],
    ['output_norm', 'norm'],
  ];
  for (let layer = 0; layer < config.num_hidden_layers; layer++)
    for (const [name, source] of Object.entries(LAYER_WEIGHTS))
      names.push([`blk.${layer}.${name}`, `layers.${layer}.${source}`]);
  const checkpoint = new Safetensors(folder);
  let offset = 0;
  const tensors = names.map(([name, source]) => {
    const weight = checkpoint.read(`${source}.weight`);
    const { data, shape } = /attn_[qk]$/.test(name!) ? interleaved(weight, headRows) : weight;
    const type = shape.length === 1 ? TENSOR.f32 : TENSOR.q8;
    const bytes = aligned(type === TENSOR.f32 ? bytesOf(data) : quantised(data));
    const place = [
      text(`${name}.weight`),
      u32(shape.length),
      ...shape.toReversed().map(u64),
      u32(type),
      u64(offset),
    ];
    offset += bytes.length;
    return { place, bytes };
  });
  checkpoint.close();

  const header = Buffer.concat([
    Buffer.from('GGUF'),
    u32(3),
    u64(tensors.length),
    u64(values.length),
    ...values.map(([key, value]) => Buffer.concat([text(key), ...value])),
    ...tensors.flatMap(({ place }) => place),
  ]);
  return Buffer.concat([aligned(header), ...tensors.map(({ bytes }) => bytes)]);
}

/** Resolves with the path of a small GGUF file. It lies in the model cache, where the library does not list it. */
export async function smallLanguageModel() {
  const folder = join(modelsFolder(), '.tests');
  const [path, checkpoint] = [join(folder, 'smollm2-q8.gguf'), join(folder, SMOLLM.id)];
  const lock = await vi.waitUntil(() => tryLock(join(folder, 'lock')), { timeout: 900_000, interval: 500 });
  try {
    if (existsSync(path)) return path;
    mkdirSync(checkpoint, { recursive: true });
    await downloadModel(SMOLLM, checkpoint, {});
    writeFileSync(`${path}.part`, ggufOf(checkpoint));
    renameSync(`${path}.part`, path);
    rmSync(checkpoint, { recursive: true });
    return path;
  } finally {
    lock.release();
  }
}
