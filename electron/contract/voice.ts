import * as z from 'zod';

export const VOICE_PRESETS = ['aggressive', 'balanced', 'conservative'] as const;
export type VoicePreset = (typeof VOICE_PRESETS)[number];

/** `model` is the entry of the model library that the voice needs. */
export const VOICES: readonly { id: string; name: string; model: string }[] = [
  {
    id: 'en_US-ljspeech-medium',
    name: 'Linda, American',
    model: 'en_US-ljspeech-medium',
  },
  {
    id: 'en_US-john-medium',
    name: 'John, American',
    model: 'en_US-john-medium',
  },
  { id: 'en_GB-cori-high', name: 'Cori, British', model: 'en_GB-cori-high' },
  { id: 'kokoro-af_heart', name: 'Heart, American (Kokoro)', model: 'kokoro' },
  {
    id: 'kokoro-am_michael',
    name: 'Michael, American (Kokoro)',
    model: 'kokoro',
  },
  { id: 'kokoro-bf_emma', name: 'Emma, British (Kokoro)', model: 'kokoro' },
  { id: 'kokoro-bm_george', name: 'George, British (Kokoro)', model: 'kokoro' },
];

export const voiceSettingsSchema = z.object({
  /** One of `VOICES`, or the path of a Piper voice's ONNX file. */
  id: z.string().min(1).max(1000).default('en_US-ljspeech-medium'),
  speed: z.number().min(0.5).max(2).default(1),
  /** Sets the size of the first chunk: a small one starts sooner, and a large one bears a busy computer. */
  preset: z.enum(VOICE_PRESETS).default('balanced'),
  /** An output's name, or null for the system's default. */
  output: z.string().max(500).nullable().default(null),
  muted: z.boolean().default(false),
  /** Others on a call would hear the answer too. */
  whileRecording: z.boolean().default(false),
});

export type VoiceSettings = z.infer<typeof voiceSettingsSchema>;
