/** Clients play OpenAI's `pcm`, which has no header, at this rate. */
export const ENCODED_RATE = 24_000;

/** Each format's media type. */
export const SOUND_TYPES = {
  mp3: 'audio/mpeg',
  opus: 'audio/ogg',
  aac: 'audio/aac',
  flac: 'audio/flac',
  wav: 'audio/wav',
  pcm: 'audio/pcm',
};

export type SoundFormat = keyof typeof SOUND_TYPES;
export type CompressedSound = Exclude<SoundFormat, 'wav' | 'pcm'>;
