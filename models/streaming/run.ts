import { Tensor, type InferenceSession } from 'onnxruntime-node';
import type { StreamingGraph } from './rewrite';

export type StreamShape = Omit<StreamingGraph, 'bytes'>;

/** The frames from `start` to `end` of a signal that is stored channel by channel. */
export function framesOf(signal: Float32Array, channels: number, start: number, end: number): Float32Array {
  const length = signal.length / channels;
  const part = new Float32Array(channels * (end - start));
  for (let channel = 0; channel < channels; channel++)
    part.set(signal.subarray(channel * length + start, channel * length + end), channel * (end - start));
  return part;
}

/** One signal's way through a streaming graph. Any number of these can share a session. */
export class GraphStream {
  private state: Record<string, Tensor> = {};
  private position = 0;
  private readonly length: number;

  constructor(
    private readonly session: InferenceSession,
    private readonly shape: StreamShape,
    private readonly input: Float32Array,
  ) {
    this.length = input.length / shape.inputChannels;
    for (const { name, channels, length } of shape.states)
      this.state[name] = new Tensor(new Float32Array(channels * length), [1, channels, 1, length]);
  }

  get done(): boolean {
    return this.position === this.length;
  }

  /** The output for about `frameCount` more frames, channel by channel. */
  async read(frameCount: number): Promise<Float32Array> {
    const { inputChannels, lookaheadFrames, states } = this.shape;
    const start = this.position;
    const end = Math.min(this.length, (start || lookaheadFrames) + Math.max(1, Math.round(frameCount)));
    this.position = end;
    const all: Record<string, Tensor> = {
      frames: new Tensor(framesOf(this.input, inputChannels, start, end), [1, inputChannels, 1, end - start]),
      first: new Tensor('bool', [start === 0]),
      last: new Tensor('bool', [this.done]),
      ...this.state,
    };
    const outputs = await this.session.run(
      Object.fromEntries(this.session.inputNames.map((name) => [name, all[name]!])),
    );
    this.state = Object.fromEntries(states.map(({ name }) => [name, outputs[`next_${name}`]!]));
    return outputs.samples!.data as Float32Array;
  }
}
