import { framesOf } from '../../../models/streaming/run';
import { OverlapAdd } from '../overlap-add';
import type { Synthesis } from '../voice';

/** Frames that the vocoder hears on each side of a window, and whose sound is thrown away. */
const CONTEXT_FRAMES = 8;
const OVERLAP_FRAMES = 2;

/** For a vocoder that cannot keep state: runs it on overlapping windows of the frames. */
export function byWindows(
  frames: Float32Array,
  channels: number,
  framesPerSecond: number,
  vocode: (window: Float32Array) => Promise<Float32Array>,
): Synthesis {
  const length = frames.length / channels;
  let joiner: OverlapAdd | undefined;
  let position = 0;
  return {
    get done() {
      return position === length;
    },
    async read(seconds) {
      const start = Math.max(0, position - OVERLAP_FRAMES);
      position = Math.min(length, position + OVERLAP_FRAMES + Math.ceil(seconds * framesPerSecond));
      const [from, to] = [Math.max(0, start - CONTEXT_FRAMES), Math.min(length, position + CONTEXT_FRAMES)];
      const samples = await vocode(framesOf(frames, channels, from, to));
      const rate = samples.length / (to - from);
      joiner ??= new OverlapAdd(OVERLAP_FRAMES * rate);
      return joiner.push(
        samples.subarray((start - from) * rate, (position - from) * rate),
        position === length,
      );
    },
  };
}
