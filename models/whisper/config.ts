import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Samples for each encoder frame: a mel frame has 160, and the stem halves their rate. */
export const FRAME_SAMPLES = 320;

export interface WhisperConfig {
  melBins: number;
  width: number;
  heads: number;
  encoderLayers: number;
  decoderLayers: number;
  vocabularySize: number;
  /** The frames of a full 30 s window. */
  windowFrames: number;
  maxTokens: number;
  /** [layer, head] of the cross-attention heads that follow the audio in time. */
  alignmentHeads: [number, number][];
  suppressedTokens: number[];
}

function readJson(folder: string, file: string): Record<string, unknown> {
  const path = join(folder, file);
  try {
    return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, '')) : {};
  } catch {
    throw new Error(`${path} is not valid JSON. Install the model again.`);
  }
}

export function readWhisperConfig(folder: string): WhisperConfig {
  const model = readJson(folder, 'config.json');
  const generation = readJson(folder, 'generation_config.json');
  const size = (key: string): number => {
    const value = model[key];
    if (typeof value === 'number' && Number.isInteger(value) && value > 0) return value;
    throw new Error(`The config.json in ${folder} has no ${key}, so this is not a Whisper model.`);
  };
  const heads = size('decoder_attention_heads');
  const decoderLayers = size('decoder_layers');
  // A distilled model often keeps its teacher's list, which names layers that it lacks.
  const named = (generation.alignment_heads ?? []) as [number, number][];
  const usable = named.length > 0 && named.every(([layer, head]) => layer < decoderLayers && head < heads);
  const upperHalf = Array.from({ length: decoderLayers * heads }, (_, i): [number, number] => [
    Math.floor(i / heads),
    i % heads,
  ]).slice(Math.floor(decoderLayers / 2) * heads);
  return {
    melBins: size('num_mel_bins'),
    width: size('d_model'),
    heads,
    encoderLayers: size('encoder_layers'),
    decoderLayers,
    vocabularySize: size('vocab_size'),
    windowFrames: size('max_source_positions'),
    maxTokens: size('max_target_positions'),
    alignmentHeads: usable ? named : upperHalf,
    suppressedTokens: (generation.suppress_tokens ?? model.suppress_tokens ?? []) as number[],
  };
}
