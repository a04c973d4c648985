import { FRAME_SAMPLES } from '../../../models/whisper/config';
import { samplesFromMs, spanLength, type SampleSpan } from '../../contract/clock';
import { frameLevels, pauseLevel, quietestFrame } from '../loudness';
import type { HeardWord } from '../recogniser';
import type { Reading } from './greedy';

/** Whisper sometimes stops at the end of a sentence. This much sound after its last word is speech that it left. */
const LEFT_OUT_SAMPLES = samplesFromMs(1200);
/** A bark, a cry or a click can pass for a voice this long. */
const BRIEF_SAMPLES = samplesFromMs(300);
const SENTENCE_TOKENS = 8;

function meanLogProbability({ steps }: Reading): number {
  return steps.reduce((sum, step) => sum + Math.log(step.probability), 0) / steps.length;
}

/**
 * Whisper writes something for any sound. The doubt is its own belief in no speech plus its unsureness of
 * what it wrote: under 1 for nearly all speech, and mostly over 1.7 for noise. The less that Silero heard
 * of a voice, the less doubt is allowed.
 */
export function isNoSpeech(reading: Reading, voiced: SampleSpan | undefined): boolean {
  const unsureness = -meanLogProbability(reading);
  const doubt = reading.noSpeechProbability + unsureness;
  const isSentence = reading.tokens.length >= SENTENCE_TOKENS && reading.ending === 'end';
  if (voiced && spanLength(voiced) >= BRIEF_SAMPLES) return doubt > (isSentence ? 2 : 1.5);
  return doubt > 1.05 && !(isSentence && unsureness < 0.9);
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
