import { Tensor } from 'onnxruntime-node';
import { samplesFromMs } from '../../contract/clock';
import { FRAME_REACH, HOP } from './features';
import { zeros } from './joint';
import type { Reading, Transducer } from './model';

/** The silence after speech that lets the model give its last words. */
const RIGHT_CONTEXT_SAMPLES = samplesFromMs(320);
/**
 * A long utterance is cut at a quiet point in its last seconds, which the stream has already passed.
 * It then goes back to a checkpoint. Each holds the encoder's caches, about 8 MB.
 */
const CHECKPOINTS = { count: 8, apartSamples: samplesFromMs(640) };

interface Position extends Reading {
  chunks: number;
  caches: Tensor[];
  /** The mel frames before the next chunk, which the encoder's convolutions read again. */
  context: Float32Array;
}

/** One utterance in a cache-aware encoder. A chunk costs the same wherever it falls. */
export class Stream {
  private readonly chunkFrames: number;
  private readonly contextFrames: number;
  private readonly start: Position;
  private checkpoints: Position[] = [];
  private position: Position;

  constructor(private readonly model: Transducer) {
    const size = (key: string): number => {
      const value = Number(model.metadata[key]);
      if (Number.isInteger(value) && value > 0) return value;
      throw new Error(
        `The streaming encoder does not state its ${key}. Use a model that was exported for sherpa-onnx.`,
      );
    };
    const cache = (name: string): Tensor =>
      zeros([1, ...[1, 2, 3].map((axis) => size(`${name}_dim${axis}`))]);
    if (model.metadata.normalize_type?.startsWith('per')) {
      throw new Error(
        'This streaming model normalises its features over the whole recording, which live audio cannot do.',
      );
    }
    this.chunkFrames = size('chunk_shift');
    this.contextFrames = size('window_size') - this.chunkFrames;
    this.position = this.start = {
      ...model.unread,
      chunks: 0,
      caches: [cache('cache_last_channel'), cache('cache_last_time'), new Tensor(BigInt64Array.of(0n), [1])],
      context: new Float32Array(model.mel.melBins * this.contextFrames),
    };
  }

  /** Takes all of the utterance's audio so far, and reads the whole chunks that are new. */
  async read(samples: Float32Array, final: boolean): Promise<Reading> {
    const chunkSamples = this.chunkFrames * HOP;
    const whole = Math.max(0, Math.floor((samples.length + HOP - FRAME_REACH) / chunkSamples));
    if (this.position.chunks > whole) {
      this.checkpoints = this.checkpoints.filter(({ chunks }) => chunks <= whole);
      this.position = this.checkpoints.at(-1) ?? this.start;
    }
    const chunks = final ? Math.ceil((samples.length + RIGHT_CONTEXT_SAMPLES) / chunkSamples) : whole;
    let audio = samples;
    if (final) (audio = new Float32Array(chunks * chunkSamples)).set(samples);
    while (this.position.chunks < chunks) {
      this.position = await this.step(this.position, audio);
      if (this.position.chunks % Math.ceil(CHECKPOINTS.apartSamples / chunkSamples) === 0) {
        this.checkpoints = [...this.checkpoints, this.position].slice(-CHECKPOINTS.count);
      }
    }
    return this.position;
  }

  private async step(from: Position, audio: Float32Array): Promise<Position> {
    const { model, chunkFrames, contextFrames } = this;
    const width = contextFrames + chunkFrames;
    const fresh = model.mel.frames(audio, from.chunks * chunkFrames, chunkFrames);
    const features = new Float32Array(model.mel.melBins * width);
    const context = new Float32Array(from.context.length);
    for (let band = 0; band < model.mel.melBins; band++) {
      const row = features.subarray(band * width, (band + 1) * width);
      row.set(from.context.subarray(band * contextFrames, (band + 1) * contextFrames));
      row.set(fresh.subarray(band * chunkFrames, (band + 1) * chunkFrames), contextFrames);
      context.set(row.subarray(chunkFrames), band * contextFrames);
    }
    return { ...(await model.read(from, features, width, from.caches)), chunks: from.chunks + 1, context };
  }
}
