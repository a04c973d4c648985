import { Tensor } from 'onnxruntime-node';
import { MASKED } from '../../../models/whisper/masked';
import type { EncodedAudio } from './encoder';
import type { WhisperModel } from './model';

/** Attention reads a cache's whole capacity, so the cache grows in small steps. */
const CAPACITY_STEP = 32;

export interface RowInput {
  /** How many tokens of the row's cache to keep. Fewer than were fed takes a rejected draft back. */
  cached: number;
  tokens: number[];
  /** The indexes in `tokens` after which to predict. */
  picks: number[];
}

export interface Prediction {
  /** The two likeliest tokens that are allowed, and their probabilities. */
  tokens: [number, number];
  probabilities: [number, number];
  /** The probability of no speech, then of each language. */
  watched: Float32Array;
  /** How much the alignment heads attend to each frame. */
  alignment: Float32Array;
}

/** A [rows, heads, length, size] array with another length, and each head's entries where they were. */
function resize(target: Float32Array, source: Float32Array, headCount: number): Float32Array {
  const [to, from] = [target.length / headCount, source.length / headCount];
  for (let head = 0; head < headCount; head++)
    target.set(source.subarray(head * from, (head + 1) * from), head * to);
  return target;
}

/** Rows that share each decoder pass, and their caches. Rows may be at different positions. */
export class DecoderBatch {
  private rows: number;
  private readonly frames: number;
  private readonly size: number;
  private capacity = CAPACITY_STEP;
  /** Keys, then values, for each layer in turn. */
  private past: Float32Array[];
  private audio: Record<string, Tensor> = {};

  constructor(
    private readonly model: WhisperModel,
    audios: EncodedAudio[],
  ) {
    const { width, heads, decoderLayers } = model.config;
    const rows = (this.rows = audios.length);
    const frames = (this.frames = Math.max(...audios.map(({ bias }) => bias.length)));
    this.size = width / heads;
    this.past = Array.from(
      { length: 2 * decoderLayers },
      () => new Float32Array(rows * this.capacity * width),
    );
    const bias = new Float32Array(rows * frames).fill(MASKED);
    audios.forEach((audio, row) => bias.set(audio.bias, row * frames));
    this.audio = { ...audios[0]!.tensors };
    for (const name of rows > 1 ? Object.keys(this.audio) : []) {
      const all = new Float32Array(rows * frames * width);
      audios.forEach(({ tensors }, row) => {
        resize(
          all.subarray(row * frames * width, (row + 1) * frames * width),
          tensors[name]!.data as Float32Array,
          heads,
        );
      });
      this.audio[name] = new Tensor(all, [rows, heads, frames, this.size]);
    }
    this.audio.audio_bias = new Tensor(bias, [rows, 1, 1, frames]);
  }

  /** Feeds each row its tokens, and gives each row's predictions. */
  async pass(inputs: RowInput[]): Promise<Prediction[][]> {
    const count = Math.max(...inputs.map(({ tokens }) => tokens.length));
    const picks = inputs.flatMap((input, row) => input.picks.map((index) => row * count + index));
    const outputs = await this.model.decoder.run({
      ...this.audio,
      ...this.pastFeeds(),
      ...this.tokenFeeds(inputs, count),
      picks: new Tensor(Int32Array.from(picks)),
    });
    this.remember(inputs, count, outputs.new_entries!.data as Float32Array);

    const tokens = outputs.best_tokens!.data as BigInt64Array;
    const [probabilities, watched, alignment] = ['best_probabilities', 'watched', 'alignment'].map(
      (name) => outputs[name]!.data as Float32Array,
    );
    if (!probabilities!.every(Number.isFinite))
      throw new Error('The speech model gave numbers that make no sense.');
    const watchedCount = watched!.length / picks.length;
    const predictions = picks.map((position, pick): Prediction => ({
      tokens: [Number(tokens[2 * pick]), Number(tokens[2 * pick + 1])],
      probabilities: [probabilities![2 * pick]!, probabilities![2 * pick + 1]!],
      watched: watched!.subarray(pick * watchedCount, (pick + 1) * watchedCount),
      alignment: alignment!.subarray(position * this.frames, (position + 1) * this.frames),
    }));
    return inputs.map((input) => predictions.splice(0, input.picks.length));
  }

  /** Drops a row, and moves the last row into its place. */
  remove(row: number): void {
    const last = --this.rows;
    if (last === 0) return;
    const shrink = (data: Float32Array): Float32Array => {
      const length = data.length / (last + 1);
      return data.copyWithin(row * length, last * length).subarray(0, last * length);
    };
    this.past = this.past.map(shrink);
    for (const [name, { data, dims }] of Object.entries(this.audio)) {
      this.audio[name] = new Tensor(shrink(data as Float32Array), [last, ...dims.slice(1)]);
    }
  }

  private pastFeeds(): Record<string, Tensor> {
    const dims = [this.rows, this.model.config.heads, this.capacity, this.size];
    return Object.fromEntries(
      this.past.map((data, i) => [`past_${'kv'[i % 2]}${i >> 1}`, new Tensor(data, dims)]),
    );
  }

  private tokenFeeds(inputs: RowInput[], count: number): Record<string, Tensor> {
    const { width } = this.model.config;
    const keys = this.capacity + count;
    const embeddings = new Float32Array(this.rows * count * width);
    const mask = new Float32Array(this.rows * count * keys).fill(MASKED);
    inputs.forEach(({ cached, tokens }, row) => {
      tokens.forEach((token, index) => {
        const at = row * count + index;
        this.model.embed(token, cached + index, embeddings.subarray(at * width));
        mask.fill(0, at * keys, at * keys + cached);
        mask.fill(0, at * keys + this.capacity, at * keys + this.capacity + index + 1);
      });
    });
    return {
      embeddings: new Tensor(embeddings, [this.rows, count, width]),
      mask: new Tensor(mask, [this.rows, 1, count, keys]),
      mask_parts: new Tensor(BigInt64Array.of(BigInt(this.capacity), BigInt(count))),
    };
  }

  /** `entries` is [rows, caches × heads, count, size]. */
  private remember(inputs: RowInput[], count: number, entries: Float32Array): void {
    const { heads, width } = this.model.config;
    const needed = Math.max(...inputs.map(({ cached, tokens }) => cached + tokens.length));
    if (needed > this.capacity) {
      this.capacity = Math.ceil(needed / CAPACITY_STEP) * CAPACITY_STEP;
      const length = this.rows * this.capacity * width;
      this.past = this.past.map((data) => resize(new Float32Array(length), data, this.rows * heads));
    }
    let from = 0;
    inputs.forEach(({ cached, tokens }, row) => {
      for (const cache of this.past) {
        for (let head = 0; head < heads; head++, from += count * this.size) {
          const to = ((row * heads + head) * this.capacity + cached) * this.size;
          cache.set(entries.subarray(from, from + tokens.length * this.size), to);
        }
      }
    });
  }
}
