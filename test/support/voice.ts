import { installModel } from '../../models/install';
import { joinSamples } from '../../electron/audio/pcm';
import { Resampler } from '../../electron/audio/resampler';
import { speechChunks } from '../../electron/tts/chunks';
import { Speaker, type SpeakOptions } from '../../electron/tts/speaker';
import { findVoice } from '../../electron/tts/voices';
import { nodeLauncher } from '../../electron/workers/launcher';
import { DIST } from './needs';

export const LINDA = 'en_US-ljspeech-medium';
export const JOHN = 'en_US-john-medium';
export const CORI = 'en_GB-cori-high';

export const voiceFiles = (id: string) => findVoice(id, DIST, installModel);

export async function openSpeaker(id: string, launch = nodeLauncher(DIST)) {
  const speaker = new Speaker(launch, await voiceFiles(id));
  return { speaker, ...(await speaker.ready()) };
}

/** With no randomness, unless the options ask for it. */
export function soundsOf(speaker: Speaker, text: string, options: Partial<SpeakOptions> = {}) {
  return speaker.speak(speechChunks(text), {
    speed: 1,
    noise: 0,
    preset: 'balanced',
    ...options,
  });
}

export async function speechOf(speaker: Speaker, text: string, options: Partial<SpeakOptions> = {}) {
  const parts: Float32Array[] = [];
  for await (const samples of soundsOf(speaker, text, options)) parts.push(samples);
  return joinSamples(parts);
}

/** Each text at 16 kHz, in a voice that is not Earmark's default one. */
export async function spokenByJohn<Name extends string>(texts: Record<Name, string>) {
  const { speaker, sampleRate } = await openSpeaker(JOHN);
  const clips = {} as Record<Name, Float32Array>;
  for (const name of Object.keys(texts) as Name[])
    clips[name] = new Resampler(sampleRate).push(await speechOf(speaker, texts[name]));
  speaker.close();
  return clips;
}

export function largestDifference(a: Float32Array, b: Float32Array) {
  return a.reduce((most, sample, i) => Math.max(most, Math.abs(sample - b[i]!)), 0);
}
