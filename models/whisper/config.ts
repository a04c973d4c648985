import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { WHISPER_LIMITS } from '../../electron/contract/limits';
import { readModelJson } from '../json-file';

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

const size = (most: number): z.ZodInt => z.int().min(1).max(most);
const tokens = z.array(z.int()).nullish();

const modelSchema = z.object({
  num_mel_bins: size(WHISPER_LIMITS.melBins),
  d_model: size(WHISPER_LIMITS.width),
  decoder_attention_heads: size(WHISPER_LIMITS.heads),
  encoder_layers: size(WHISPER_LIMITS.layers),
  decoder_layers: size(WHISPER_LIMITS.layers),
  vocab_size: size(WHISPER_LIMITS.tokens),
  max_source_positions: size(WHISPER_LIMITS.positions),
  max_target_positions: size(WHISPER_LIMITS.positions),
  suppress_tokens: tokens,
});
const generationSchema = z.object({
  alignment_heads: z.array(z.tuple([z.int().min(0), z.int().min(0)])).nullish(),
  suppress_tokens: tokens,
});

export function readWhisperConfig(folder: string): WhisperConfig {
  const model = readModelJson(
    join(folder, 'config.json'),
    modelSchema,
    'So this is not a Whisper model that Earmark can use.',
  );
  const generationPath = join(folder, 'generation_config.json');
  const generation = existsSync(generationPath)
    ? readModelJson(generationPath, generationSchema, 'Install the model again.')
    : {};
  const { decoder_attention_heads: heads, decoder_layers: decoderLayers } = model;
  // A distilled model often keeps its teacher's list, which names layers that it lacks.
  const named = generation.alignment_heads ?? [];
  const usable = named.length > 0 && named.every(([layer, head]) => layer < decoderLayers && head < heads);
  const upperHalf = Array.from({ length: decoderLayers * heads }, (_, i): [number, number] => [
    Math.floor(i / heads),
    i % heads,
  ]).slice(Math.floor(decoderLayers / 2) * heads);
  return {
    melBins: model.num_mel_bins,
    width: model.d_model,
    heads,
    encoderLayers: model.encoder_layers,
    decoderLayers,
    vocabularySize: model.vocab_size,
    windowFrames: model.max_source_positions,
    maxTokens: model.max_target_positions,
    alignmentHeads: usable ? named : upperHalf,
    suppressedTokens: generation.suppress_tokens ?? model.suppress_tokens ?? [],
  };
}
