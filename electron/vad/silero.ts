import { join } from 'node:path';
import { Tensor, type InferenceSession } from 'onnxruntime-node';
import { openSession } from '../../models/onnx/session';
import { FRAME_SAMPLES } from './utterance-buffer';

const CONTEXT_SAMPLES = 64;
const HIDDEN = 128;

/** Gives each whole frame's probability of speech. One stream, in order, one call at a time. */
export type SpeechJudge = (frames: Float32Array) => Promise<Float32Array>;

export function openSilero(distFolder: string): Promise<InferenceSession> {
  return openSession(join(distFolder, 'silero.onnx'), { provider: 'cpu', threads: 1 });
}

export function sileroJudge(session: InferenceSession): SpeechJudge {
  const zeros = (): Tensor => new Tensor(new Float32Array(HIDDEN), [1, 1, HIDDEN]);
  let state = { hidden: zeros(), cell: zeros() };
  let context: Float32Array = new Float32Array(CONTEXT_SAMPLES);
  return async (frames) => {
    const count = frames.length / FRAME_SAMPLES;
    const width = CONTEXT_SAMPLES + FRAME_SAMPLES;
    const audio = new Float32Array(count * width);
    for (let index = 0; index < count; index++) {
      audio.set(context, index * width);
      audio.set(
        frames.subarray(index * FRAME_SAMPLES, (index + 1) * FRAME_SAMPLES),
        index * width + CONTEXT_SAMPLES,
      );
      context = audio.subarray((index + 1) * width - CONTEXT_SAMPLES, (index + 1) * width);
    }
    const outputs = await session.run({ audio: new Tensor(audio, [count, width]), ...state });
    state = { hidden: outputs.next_hidden!, cell: outputs.next_cell! };
    return outputs.probabilities!.data as Float32Array;
  };
}
