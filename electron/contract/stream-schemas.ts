import * as z from 'zod';
import { Refusal } from './errors';
import { API_LIMITS, TEXT_LIMITS } from './limits';
import { RUNNER_MODES, settingsSchema } from './settings';
import { VOICE_PRESETS } from './voice';

/** Gives the checked value, or refuses it by the name of its first wrong field. */
export function checked<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value, {
    error: ({ input }) => (input === undefined ? 'It is required' : undefined),
  });
  if (result.success) return result.data;
  const { path, message } = result.error.issues[0]!;
  const param = path.length > 0 ? String(path[0]) : null;
  const subject = param ? `The field "${param}"` : 'The message';
  throw new Refusal(`${subject} is wrong. ${message.slice(0, 300)}.`, 'invalid_value', param);
}

const rate = z.int().min(API_LIMITS.rate.least).max(API_LIMITS.rate.most);
const name = z.string().min(1).max(1000);

export const hearingSchema = z.object({
  model: name.optional(),
  language: z
    .string()
    .regex(/^(auto|[a-z]{2,3}([-_]\w{2,8}){0,2})$/i, 'Give an ISO 639 code such as "en", or "auto"')
    .optional(),
  vocabulary: settingsSchema.shape.vocabulary.unwrap().optional(),
});

export const recognitionSchema = hearingSchema.extend({
  rate,
  channels: z.int().min(1).max(API_LIMITS.channels).default(1),
  mode: z.enum(RUNNER_MODES).default('segmented'),
  encoding: z.enum(['s16le', 'f32le']).default('s16le'),
  facts: z.boolean().default(true),
  speakers: z.array(z.string().min(1).max(100)).max(API_LIMITS.channels).default([]),
});

export const voicingSchema = z.object({
  voice: name.optional(),
  language: z.string().min(2).max(35).optional(),
  speed: z.number().min(0.25).max(4).optional(),
  rate: rate.optional(),
});

export const passageSchema = z.object({
  text: z.string().max(TEXT_LIMITS.spoken),
  mode: z.enum(['stream', 'batch']).default('stream'),
  preset: z.enum(VOICE_PRESETS).optional(),
});
