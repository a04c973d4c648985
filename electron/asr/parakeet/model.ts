import { join } from 'node:path';
import { Tensor, type InferenceSession } from 'onnxruntime-node';
import { openSession, type Placement } from '../../../models/onnx/session';
import { prepareEncoder, variantFor } from '../../../models/parakeet/encoder';
import { findLayout } from '../../../models/parakeet/layout';
import { HOP, LogMel } from './features';
import { decode, type Bias, type Decoding } from './greedy';
import { inputShape, openJoint, run, type Joint } from './joint';
import { readPieces } from './pieces';

/** What a model has made of an utterance so far. */
export interface Reading {
  /** The encoder's output, kept so that a vocabulary can have it decoded again. */
  frames: Float32Array[];
  decoding: Decoding;
}

/** One of NeMo's transducers: features, an encoder, and a decoder with its joint network. */
export class Transducer {
  readonly mel: LogMel;
  readonly frameSamples: number;
  readonly unread: Reading;

  private constructor(
    private readonly encoder: InferenceSession,
    private readonly joint: Joint,
    readonly pieces: string[],
    /** What the exporter noted about the encoder. */
    readonly metadata: Record<string, string>,
  ) {
    this.mel = new LogMel(inputShape(encoder, 0)[1]!);
    this.frameSamples = HOP * Number(metadata.subsampling_factor ?? 8);
    this.unread = { frames: [], decoding: { prediction: joint.start, tokens: [], frame: 0 } };
  }

  static async load(folder: string, placement: Placement): Promise<Transducer> {
    const layout = findLayout(folder);
    const pieces = readPieces(join(folder, layout.tokens));
    const { path, metadata } = prepareEncoder(folder, layout.encoder, await variantFor(placement.provider));
    const encoder = await openSession(path, placement);
    return new Transducer(encoder, await openJoint(folder, layout, pieces.length - 1), pieces, metadata);
  }

  get streaming(): boolean {
    return this.encoder.inputNames.includes('cache_last_channel');
  }

  /** Encodes a [mel, frame] matrix of which `length` frames count, and decodes on from `before`. */
  async read(
    before: Reading,
    features: Float32Array,
    length: number,
    caches: Tensor[] = [],
  ): Promise<Reading & { caches: Tensor[] }> {
    const { melBins } = this.mel;
    const [encoded, encodedLength, ...nextCaches] = await run(this.encoder, [
      new Tensor(features, [1, melBins, features.length / melBins]),
      new Tensor(BigInt64Array.of(BigInt(length)), [1]),
      ...caches,
    ]);
    const [, width, count] = encoded!.dims as [number, number, number];
    const data = encoded!.data as Float32Array;
    const frames = [...before.frames];
    for (let frame = 0; frame < Math.min(count, Number(encodedLength!.data[0])); frame++) {
      const values = new Float32Array(width);
      for (let i = 0; i < width; i++) values[i] = data[i * count + frame]!;
      frames.push(values);
    }
    return { frames, decoding: await this.decode(frames, before.decoding), caches: nextCaches };
  }

  /** A whole utterance, for a model that does not stream. */
  readWhole(samples: Float32Array): Promise<Reading> {
    const { features, frames } = this.mel.normalised(samples);
    return this.read(this.unread, features, frames);
  }

  decode(frames: Float32Array[], from: Decoding, bias?: Bias): Promise<Decoding> {
    return decode(from, frames, this.pieces.length - 1, bias);
  }

  async release(): Promise<void> {
    await Promise.all([this.encoder.release(), this.joint.release()]);
  }
}
