/**
 * The frame at which each decoding step's token starts: the path through the steps' attention, forward
 * in time, that collects the most of it (dynamic time warping).
 */
export function stepStartFrames(attention: Float32Array[], frames: number): number[] {
  // A few frames draw attention at every step. Scaling each frame's column to length 1 evens them out.
  const lengths = new Float32Array(frames).fill(1e-5);
  for (const row of attention)
    for (let frame = 0; frame < frames; frame++) lengths[frame]! += row[frame]! ** 2;
  const scales = lengths.map((sum) => 1 / Math.sqrt(sum));

  const [STAY, NEXT, NEXT_AT_ONCE] = [0, 1, 2];
  const moves = new Uint8Array(attention.length * frames);
  let before = new Float32Array(frames).fill(-Infinity);
  attention.forEach((row, step) => {
    const totals = new Float32Array(frames);
    for (let frame = 0; frame < frames; frame++) {
      const gain = row[frame]! * scales[frame]!;
      const stay = (frame > 0 ? totals[frame - 1]! : step === 0 ? 0 : -Infinity) + gain;
      const next = (frame > 0 ? before[frame - 1]! : -Infinity) + gain;
      // Steps may share a frame, which is needed only when there are more steps than frames.
      const atOnce = before[frame]! - 1;
      totals[frame] = Math.max(stay, next, atOnce);
      moves[step * frames + frame] =
        stay >= next && stay >= atOnce ? STAY : next >= atOnce ? NEXT : NEXT_AT_ONCE;
    }
    before = totals;
  });

  const starts = attention.map(() => 0);
  for (let step = attention.length - 1, frame = frames - 1; step > 0;) {
    const move = moves[step * frames + frame];
    if (move !== STAY) starts[step--] = frame;
    if (move !== NEXT_AT_ONCE) frame--;
  }
  return starts;
}
