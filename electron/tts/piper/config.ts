import { Tensor } from 'onnxruntime-node';
import * as z from 'zod';
import { readModelJson } from '../../../models/json-file';
import type { Delivery } from '../voice';

const configSchema = z.object({
  audio: z.object({ sample_rate: z.int().min(8000).max(48_000) }),
  espeak: z.object({ voice: z.string().max(40) }),
  inference: z.object({
    // They scale the length of the sound, and with it the memory. Published voices have about 1.
    noise_scale: z.number().min(0).max(5),
    length_scale: z.number().min(0.1).max(5),
    noise_w: z.number().min(0).max(5),
  }),
  phoneme_id_map: z.record(z.string(), z.array(z.int().min(0)).max(16)),
});

export type PiperConfig = z.infer<typeof configSchema>;

export function readPiperConfig(modelPath: string): PiperConfig {
  const config = readModelJson(`${modelPath}.json`, configSchema, 'A Piper voice needs its settings there.');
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
