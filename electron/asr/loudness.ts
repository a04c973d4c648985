/** The RMS level of each run of `frameSamples`. */
export function frameLevels(samples: Float32Array, frameSamples: number): Float32Array {
  const levels = new Float32Array(Math.ceil(samples.length / frameSamples));
  for (let frame = 0; frame < levels.length; frame++) {
    const end = Math.min(samples.length, (frame + 1) * frameSamples);
    let energy = 0;
    for (let i = frame * frameSamples; i < end; i++) energy += samples[i]! * samples[i]!;
    levels[frame] = Math.sqrt(energy / frameSamples);
  }
  return levels;
}

/** The level below which a frame is a pause: well under the speech, or near the room's own noise. */
export function pauseLevel(levels: Float32Array): number {
  const sorted = levels.slice().sort();
  const [noise, speech] = [0.1, 0.95].map((share) => sorted[Math.floor(share * sorted.length)] ?? 0);
  return Math.min(speech! / 8, Math.max(speech! / 40, noise! * 2));
}

/** The middle of the quietest three frames from `from` up to `to`. */
export function quietestFrame(levels: Float32Array, from: number, to: number): number {
  const around = (frame: number): number =>
    (levels[frame - 1] ?? 0) + levels[frame]! + (levels[frame + 1] ?? 0);
  let quietest = Math.floor(from);
  for (let frame = quietest; frame < to; frame++) if (around(frame) < around(quietest)) quietest = frame;
  return quietest;
}
