const FULL_SCALE = 32_768;

export function floatsFromInt16(pcm: Int16Array): Float32Array {
  const samples = new Float32Array(pcm.length);
  for (let i = 0; i < pcm.length; i++) samples[i] = pcm[i]! / FULL_SCALE;
  return samples;
}

export function int16FromFloats(samples: Float32Array): Int16Array {
  const pcm = new Int16Array(samples.length);
  for (let i = 0; i < samples.length; i++) {
    pcm[i] = Math.max(-FULL_SCALE, Math.min(FULL_SCALE - 1, Math.round(samples[i]! * FULL_SCALE)));
  }
  return pcm;
}

/** How one sample is stored. */
export interface SampleFormat {
  bytes: number;
  /** From -1 to 1. */
  read(view: DataView, offset: number): number;
}

export const INT16: SampleFormat = {
  bytes: 2,
  read: (view, offset) => view.getInt16(offset, true) / FULL_SCALE,
};

/** Splits interleaved frames into channels. A part of a frame at the end is left out. */
export function deinterleave(bytes: Uint8Array, format: SampleFormat, channelCount: number): Float32Array[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const frameBytes = format.bytes * channelCount;
  return Array.from({ length: channelCount }, (_, channel) => {
    const samples = new Float32Array(Math.floor(bytes.length / frameBytes));
    for (let i = 0; i < samples.length; i++)
      samples[i] = format.read(view, i * frameBytes + channel * format.bytes);
    return samples;
  });
}

export function joinSamples(parts: Float32Array[]): Float32Array {
  const all = new Float32Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    all.set(part, offset);
    offset += part.length;
  }
  return all;
}
