/** Below the last bit or two of 16-bit audio. */
const SILENT_PEAK = 1e-4;

/** Digital silence, as from a muted microphone. A model that normalises its input would hear noise in it. */
export function isSilent(samples: Float32Array): boolean {
  return samples.every((sample) => Math.abs(sample) < SILENT_PEAK);
}
