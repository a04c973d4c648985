import { readFileSync } from 'node:fs';
import { Tensor } from 'onnxruntime-node';
import * as z from 'zod';
import { messageOf } from '../../contract/errors';
import type { Delivery } from '../voice';

const configSchema = z.object({
  audio: z.object({ sample_rate: z.int().min(8000).max(48_000) }),
  espeak: z.object({ voice: z.string() }),
  inference: z.object({
    noise_scale: z.number(),
    length_scale: z.number(),
    noise_w: z.number(),
  }),
  phoneme_id_map: z.record(z.string(), z.array(z.int())),
});

export type PiperConfig = z.infer<typeof configSchema>;

export function readPiperConfig(modelPath: string): PiperConfig {
  const path = `${modelPath}.json`;
  let config: PiperConfig;
  try {
    config = configSchema.parse(JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, '')));
  } catch (error) {
    const cause =
      error instanceof z.ZodError ? `it lacks ${error.issues[0]!.path.join('.')}` : messageOf(error);
    throw new Error(`A Piper voice needs its settings in ${path}, which cannot be read: ${cause}.`);
  }
  if (/^en\b/.test(config.espeak.voice)) return config;
  throw new Error(`That voice speaks "${config.espeak.voice}", and Earmark can only pronounce English.`);
}

/** What Piper's graphs take: the start mark, each phoneme with a pad after it, and the end mark. */
export function piperInputs(
  config: PiperConfig,
  phonemes: string,
  { speed, noise }: Delivery,
): Record<string, Tensor> {
  const map = config.phoneme_id_map;
  const known = Array.from(`^${phonemes.normalize('NFD')}`).filter((symbol) => map[symbol]);
  const ids = [...known.flatMap((symbol) => [...map[symbol]!, ...(map._ ?? [])]), ...(map.$ ?? [])];
  const { noise_scale, length_scale, noise_w } = config.inference;
  return {
    input: new Tensor(BigInt64Array.from(ids, BigInt), [1, ids.length]),
    input_lengths: new Tensor(BigInt64Array.of(BigInt(ids.length))),
    scales: new Tensor(Float32Array.of(noise_scale * noise, length_scale / speed, noise_w * noise)),
    // Only a voice with several speakers reads this.
    sid: new Tensor(BigInt64Array.of(0n)),
  };
}
