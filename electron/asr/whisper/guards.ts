import { FRAME_SAMPLES } from '../../../models/whisper/config';
import { samplesFromMs, type SampleSpan } from '../../contract/clock';
import { frameLevels, pauseLevel, quietestFrame } from '../loudness';
import type { HeardWord } from '../recogniser';
import type { Reading } from './greedy';

/** Whisper sometimes stops at the end of a sentence. This much sound after its last word is speech that it left. */
const LEFT_OUT_SAMPLES = samplesFromMs(1200);

function meanLogProbability({ steps }: Reading): number {
  return steps.reduce((sum, step) => sum + Math.log(step.probability), 0) / steps.length;
}

/** Whisper writes something for any sound. Without Silero's word for a voice, it has to be surer. */
export function isNoSpeech(reading: Reading, voiceHeard: boolean): boolean {
  const confidence = meanLogProbability(reading);
  if (voiceHeard) return reading.noSpeechProbability > 0.6 && confidence < -1;
  return reading.noSpeechProbability > 0.3 - confidence * -0.2 && confidence < -0.5;
}

/** Where to go on decoding, if the words stop well before the voice does. */
export function resumeSample(
  words: HeardWord[],
  samples: Float32Array,
  voiced: SampleSpan,
): number | undefined {
  const lastSample = words.at(-1)?.endSample;
  if (!lastSample || voiced.endSample - lastSample < LEFT_OUT_SAMPLES) return undefined;
  const levels = frameLevels(samples, FRAME_SAMPLES);
  const pause = pauseLevel(levels);
  const from = Math.floor(lastSample / FRAME_SAMPLES);
  const sounding = levels
    .subarray(from, voiced.endSample / FRAME_SAMPLES)
    .filter((level) => level > 2 * pause);
  if (sounding.length * FRAME_SAMPLES < LEFT_OUT_SAMPLES / 2) return undefined;
  return quietestFrame(levels, from, from + 10) * FRAME_SAMPLES;
}

/** A quiet point near the middle, at which to split audio that makes the model loop. */
export function splitSample(samples: Float32Array): number {
  const levels = frameLevels(samples, FRAME_SAMPLES);
  return quietestFrame(levels, levels.length / 3, (2 * levels.length) / 3) * FRAME_SAMPLES;
}
