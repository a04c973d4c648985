import type { Prediction } from './joint';
import type { Token } from './pieces';

/** NeMo's limit, which ends a model's repeating itself at one frame. */
const MAX_TOKENS_A_FRAME = 10;

/** How far decoding has come. It never changes, so a stream can keep earlier ones. */
export interface Decoding {
  prediction: Prediction;
  tokens: readonly Token[];
  /** The next frame to read. A duration can put it past the frames that exist so far. */
  frame: number;
}

/** Chooses which token to give, once the model has decided to give one. */
export type Bias = (logits: Float32Array, best: number, tokens: readonly Token[]) => number;

function argmax(values: Float32Array): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i]! > values[best]!) best = i;
  return best;
}

/**
 * Greedy search over the frames from `from.frame` on. TDT has logits after the blank's, for skipping
 * 0, 1, 2… frames. RNN-T is the same search without them.
 */
export async function decode(
  from: Decoding,
  frames: Float32Array[],
  blank: number,
  bias?: Bias,
): Promise<Decoding> {
  let { prediction, frame } = from;
  const tokens = [...from.tokens];
  for (let given = 0; frame < frames.length;) {
    const scored = await prediction.score(frames[frame]!);
    const best = argmax(scored.logits.subarray(0, blank + 1));
    const duration = argmax(scored.logits.subarray(blank + 1));
    if (best !== blank) {
      const id = bias?.(scored.logits, best, tokens) ?? best;
      tokens.push({ id, frame, duration });
      prediction = scored.next(id);
      given++;
    }
    if (duration > 0 || best === blank || given === MAX_TOKENS_A_FRAME) {
      frame += Math.max(1, duration);
      given = 0;
    }
  }
  return { prediction, tokens, frame };
}
