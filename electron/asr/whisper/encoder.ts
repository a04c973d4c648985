import { Tensor } from 'onnxruntime-node';
import { FRAME_SAMPLES } from '../../../models/whisper/config';
import { melInput } from '../../../models/whisper/mel';
import type { WhisperModel } from './model';

/**
 * Whisper was trained on 30 s windows, and repeats itself when the silence after the audio is left out.
 * So a few frames, spread over that silence, stand in for all of it: attention counts each of them as
 * many times as the frames that it replaces.
 */
export interface WindowFit {
  /** Frames of silence after the audio that are all kept. */
  paddingFrames: number;
  /** Frames that stand for the rest of the window. */
  standInFrames: number;
}

export const FITTED_WINDOW: WindowFit = { paddingFrames: 10, standInFrames: 64 };
export const FULL_WINDOW: WindowFit = { paddingFrames: Infinity, standInFrames: 0 };

/** This far past the audio, every frame that leaves the convolutions is the same. */
const SETTLING_FRAMES = 4;

export interface EncodedAudio {
  /** The decoder's cross-attention keys and values, by input name. */
  tensors: Record<string, Tensor>;
  /** For each frame, the logarithm of how many frames of the full window it stands for. */
  bias: Float32Array;
  /** The first frames, which hold the audio. The rest are silence. */
  audioFrames: number;
}

export async function encode(
  model: WhisperModel,
  samples: Float32Array,
  fit: WindowFit,
): Promise<EncodedAudio> {
  const { windowFrames } = model.config;
  const audioFrames = Math.min(windowFrames, Math.ceil(samples.length / FRAME_SAMPLES));
  const kept = Math.min(windowFrames, audioFrames + fit.paddingFrames);
  const standIns = Math.min(fit.standInFrames, windowFrames - kept);
  const stride = (windowFrames - kept) / standIns;
  const count = kept + standIns;
  const positions = Int32Array.from({ length: count }, (_, i) =>
    i < kept ? i : kept + (i - kept + 0.5) * stride,
  );
  const bias = new Float32Array(count).fill(Math.log(stride), kept);
  const biasRows = new Float32Array(count * count);
  for (let row = 0; row < count; row++) biasRows.set(bias, row * count);

  const stemFrames = Math.min(windowFrames, audioFrames + SETTLING_FRAMES);
  const audio = melInput(samples, 2 * stemFrames);
  // The stem's last frame sees the edge of its input, as only the window's last frame does.
  const frames = positions.map((at) =>
    at === windowFrames - 1 ? stemFrames - 1 : Math.min(at, stemFrames - 2),
  );
  const tensors = await model.encoder.run({
    audio: new Tensor(audio, [1, 1, audio.length]),
    frames: new Tensor(frames),
    positions: new Tensor(positions),
    bias: new Tensor(biasRows, [1, 1, count, count]),
  });
  return { tensors, bias, audioFrames };
}

/** Frees GPU memory now. The garbage collector does not see it. */
export function discard({ tensors }: EncodedAudio): void {
  for (const tensor of Object.values(tensors)) tensor.dispose();
}
