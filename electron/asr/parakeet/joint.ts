import { join } from 'node:path';
import { Tensor, type InferenceSession } from 'onnxruntime-node';
import { openSession } from '../../../models/onnx/session';
import type { Layout } from '../../../models/parakeet/layout';

/** The prediction network after some tokens. It never changes, so decoding can go on from an earlier one. */
export interface Prediction {
  /** The logit of each token at an encoder frame, then for TDT of each duration. `next` takes a token. */
  score(frame: Float32Array): Promise<{ logits: Float32Array; next(token: number): Prediction }>;
}

export interface Joint {
  start: Prediction;
  release(): Promise<void>;
}

/** These graphs run once a token on a few megabytes, where neither a GPU nor more threads help. */
const PLACEMENT = { provider: 'cpu', threads: 1 } as const;

/** A shape with 1 for each size that varies. */
export function inputShape(session: InferenceSession, index: number): number[] {
  const input = session.inputMetadata[index];
  return input?.isTensor ? input.shape.map((size) => (typeof size === 'number' ? size : 1)) : [];
}

export function zeros(shape: number[]): Tensor {
  return new Tensor(new Float32Array(shape.reduce((count, size) => count * size)), shape);
}

/** By position, since NeMo's exporter gives some inputs and outputs accidental names, such as "162". */
export async function run(session: InferenceSession, inputs: Tensor[]): Promise<Tensor[]> {
  const outputs = await session.run(
    Object.fromEntries(inputs.map((input, index) => [session.inputNames[index], input])),
  );
  return session.outputNames.map((name) => outputs[name]!);
}

function targets(token: number): Tensor[] {
  return [new Tensor(Int32Array.of(token), [1, 1]), new Tensor(Int32Array.of(1), [1])];
}

function column(frame: Float32Array): Tensor {
  return new Tensor(frame, [1, frame.length, 1]);
}

function fused(decoder: InferenceSession, token: number, states: Tensor[]): Prediction {
  return {
    async score(frame) {
      const [logits, , ...after] = await run(decoder, [column(frame), ...targets(token), ...states]);
      return { logits: logits!.data as Float32Array, next: (taken) => fused(decoder, taken, after) };
    },
  };
}

function split(
  decoder: InferenceSession,
  joiner: InferenceSession,
  token: number,
  states: Tensor[],
): Prediction {
  let predicted: Tensor[] | undefined;
  return {
    async score(frame) {
      const [output, , ...after] = (predicted ??= await run(decoder, [...targets(token), ...states]));
      const [logits] = await run(joiner, [column(frame), output!]);
      return { logits: logits!.data as Float32Array, next: (taken) => split(decoder, joiner, taken, after) };
    },
  };
}

export async function openJoint(folder: string, layout: Layout, blank: number): Promise<Joint> {
  const decoder = await openSession(join(folder, layout.decoder), PLACEMENT);
  const joiner = layout.joiner ? await openSession(join(folder, layout.joiner), PLACEMENT) : undefined;
  // The last two inputs are the LSTM's state.
  const states = [2, 1].map((back) => zeros(inputShape(decoder, decoder.inputNames.length - back)));
  return {
    start: joiner ? split(decoder, joiner, blank, states) : fused(decoder, blank, states),
    async release() {
      await Promise.all([decoder.release(), joiner?.release()]);
    },
  };
}
