import type { Tensor } from 'onnxruntime-node';
import { FRAME_SAMPLES } from '../../../models/whisper/config';
import { encoderFeeds, planWindow } from '../../../models/whisper/window';
import type { WhisperModel } from './model';

export interface WindowFit {
  /** Frames of silence after the audio that are all kept. */
  paddingFrames: number;
  /** Whether a few frames stand in for the rest of the 30 s. */
  standIns: boolean;
}

export const FITTED_WINDOW: WindowFit = { paddingFrames: 16, standIns: true };
export const FULL_WINDOW: WindowFit = { paddingFrames: Infinity, standIns: false };

/** With fewer frames, the smallest model doubles a lone word. */
const LEAST_FRAMES = 150;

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
  const kept = Math.min(windowFrames, Math.max(LEAST_FRAMES, audioFrames + fit.paddingFrames));
  const plan = planWindow(kept, fit.standIns ? model.positionGroups : []);
  const wanted = model.encoder.outputNames.filter((name) => name.startsWith('audio_'));
  const tensors = await model.encoder.run(encoderFeeds(samples, audioFrames, windowFrames, plan), wanted);
  return { tensors, bias: plan.bias, audioFrames };
}

/** Frees GPU memory now. The garbage collector does not see it. */
export function discard({ tensors }: EncodedAudio): void {
  for (const tensor of Object.values(tensors)) tensor.dispose();
}
