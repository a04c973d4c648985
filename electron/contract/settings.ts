import * as z from 'zod';
import { desktopSettingsSchema } from './desktop';
import { savedKeySchema } from './keys';
import { keepAudioDaysSchema } from './library';
import { VOCABULARY_LIMITS } from './limits';
import { SERVER_MODEL } from './models';
import { voiceSettingsSchema } from './voice';

export const COMPUTE_CHOICES = ['auto', 'cpu', 'gpu'] as const;
export const RUNNER_MODES = ['segmented', 'continuous'] as const;

const share = z.number().min(0.01).max(1);

export const vadSettingsSchema = z.object({
  /** Audio kept from before the trigger, so that a soft first word is not lost. */
  lookbackMs: z.number().min(0).max(2000).default(500),
  /** An utterance starts when `triggerShare` of the frames in this window are voiced. */
  triggerWindowMs: z.number().min(32).max(1000).default(160),
  triggerShare: share.default(0.6),
  /** A frame turns voiced at `speechThreshold`, and stays so down to `silenceThreshold`. */
  speechThreshold: share.default(0.5),
  silenceThreshold: share.default(0.35),
  /** The silence that ends an utterance. It is kept as part of it. */
  paddingMs: z.number().min(32).max(3000).default(300),
  /** An utterance with less voice than this is a click or a cough. */
  minDurationMs: z.number().min(0).max(2000).default(90),
  maxDurationMs: z.number().min(3000).max(28_000).default(15_000),
});

const LANGUAGE_MODEL_BACKENDS = ['off', 'embedded', 'server'] as const;

export const languageModelSettingsSchema = z.object({
  backend: z.enum(LANGUAGE_MODEL_BACKENDS).default('off'),
  /** For `embedded`: the id of a language model in the catalogue, or the path of a GGUF file. */
  model: z.string().min(1).max(1000).default('qwen2.5-1.5b-instruct'),
  /** For `server`: an OpenAI-compatible address such as http://localhost:11434/v1. The transcript is sent there. */
  serverUrl: z.string().max(1000).default(''),
  /** Empty for the first model that the server lists. */
  serverModel: z.string().max(200).default(''),
  savedKey: savedKeySchema.nullable().default(null),
  /** The longest wait for one reply. */
  timeoutSeconds: z.number().min(1).max(300).default(180),
});

export const speechServerSchema = z.object({
  /** An OpenAI-compatible address, such as http://192.168.1.20:8000/v1. */
  url: z.string().max(1000).default(''),
  model: z.string().min(1).max(200).default('whisper-1'),
  savedKey: savedKeySchema.nullable().default(null),
  /** Interim text sends each utterance several times, which a paid service bills. */
  interims: z.boolean().default(true),
});

export const settingsSchema = z.object({
  speechModel: z.string().min(1).max(200).default('whisper-base'),
  /** Used when `speechModel` is `SERVER_MODEL`. */
  speechServer: speechServerSchema.prefault({}),
  /** An ISO 639 code, or null to detect the language. */
  language: z.string().min(2).max(8).nullable().default(null),
  /** Names and terms to spell as given. */
  vocabulary: z
    .array(z.string().min(1).max(VOCABULARY_LIMITS.characters))
    .max(VOCABULARY_LIMITS.terms)
    .default([]),
  /** A device's name, or null for the system's default. */
  device: z.string().max(500).nullable().default(null),
  /** Also record what the computer plays, as a second channel. It applies at once. */
  systemAudio: z.boolean().default(false),
  compute: z.enum(COMPUTE_CHOICES).default('auto'),
  mode: z.enum(RUNNER_MODES).default('segmented'),
  interimMs: z.number().min(100).max(10_000).default(400),
  desktop: desktopSettingsSchema.prefault({}),
  vad: vadSettingsSchema.prefault({}),
  languageModel: languageModelSettingsSchema.prefault({}),
  keepAudioDays: keepAudioDaysSchema.default(null),
  voice: voiceSettingsSchema.prefault({}),
});

export type SpeechServerSettings = z.infer<typeof speechServerSchema>;
export type VadSettings = z.infer<typeof vadSettingsSchema>;
export type LanguageModelSettings = z.infer<typeof languageModelSettingsSchema>;
export type Settings = z.infer<typeof settingsSchema>;

/** The host to which these settings send audio, or null when it stays in Earmark. */
export function audioDestination({
  speechModel,
  speechServer,
}: Pick<Settings, 'speechModel' | 'speechServer'>): string | null {
  if (speechModel !== SERVER_MODEL) return null;
  try {
    return new URL(speechServer.url).host || null;
  } catch {
    return null;
  }
}
