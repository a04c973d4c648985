import { Tensor } from 'onnxruntime-node';
import { melInput } from './mel';

/** This far past the audio, every frame that leaves the convolutions is the same. */
const SETTLING_FRAMES = 4;

/** The frames of the 30 s window that the encoder computes. */
export interface WindowPlan {
  positions: Int32Array;
  /** For each, the logarithm of how many frames of the full window it stands for. */
  bias: Float32Array;
}

/**
 * Whisper was trained on 30 s windows, and repeats itself when the silence after the audio is left out.
 * So after the `kept` frames, one frame from each group of like positions stands in for its group, and
 * attention counts it as many times as the group has members.
 */
export function planWindow(kept: number, groups: number[][]): WindowPlan {
  const standIns = groups
    .map((group) => group.filter((at) => at >= kept))
    .filter((group) => group.length > 0);
  return {
    positions: Int32Array.from([...Array(kept).keys(), ...standIns.map((group) => group[0]!)]),
    bias: Float32Array.from([
      ...Array<number>(kept).fill(0),
      ...standIns.map((group) => Math.log(group.length)),
    ]),
  };
}

export function encoderFeeds(
  samples: Float32Array,
  audioFrames: number,
  windowFrames: number,
  { positions, bias }: WindowPlan,
): Record<string, Tensor> {
  const stemFrames = Math.min(windowFrames, audioFrames + SETTLING_FRAMES);
  const audio = melInput(samples, 2 * stemFrames);
  // The stem's last frame sees the edge of its input, as only the window's last frame does.
  const frames = positions.map((at) =>
    at === windowFrames - 1 ? stemFrames - 1 : Math.min(at, stemFrames - 2),
  );
  return {
    audio: new Tensor(audio, [1, 1, audio.length]),
    frames: new Tensor(frames),
    positions: new Tensor(positions),
    bias: new Tensor(bias),
  };
}
