import { FRAME_SAMPLES } from '../../../models/whisper/config';
import { samplesFromMs, spanLength, type SampleSpan } from '../../contract/clock';
import { frameLevels, pauseLevel, quietestFrame } from '../loudness';
import type { HeardWord } from '../recogniser';
import type { Reading } from './greedy';

/** Whisper sometimes skips a sentence or stops early. This much sound with no words is speech that it left. */
const LEFT_OUT_SAMPLES = samplesFromMs(800);
/** Word times are off by up to this many frames. */
const EDGE_FRAMES = 10;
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

/** The stretches of the voice, before, between or after the words, that have sound but no text. */
export function leftOutSpans(words: HeardWord[], samples: Float32Array, voiced: SampleSpan): SampleSpan[] {
  if (words.length === 0) return [];
  const levels = frameLevels(samples, FRAME_SAMPLES);
  const pause = pauseLevel(levels);
  return [...words, undefined].flatMap((next, index) => {
    const previous = words[index - 1];
    const from = Math.floor((previous?.endSample ?? voiced.startSample) / FRAME_SAMPLES);
    const to = Math.floor((next?.startSample ?? voiced.endSample) / FRAME_SAMPLES);
    const sounding = levels.subarray(from, to).filter((level) => level > 2 * pause);
    if (sounding.length * FRAME_SAMPLES < LEFT_OUT_SAMPLES) return [];
    return {
      startSample: previous ? quietestFrame(levels, from, from + EDGE_FRAMES) * FRAME_SAMPLES : 0,
      endSample: next ? quietestFrame(levels, to - EDGE_FRAMES, to) * FRAME_SAMPLES : samples.length,
    };
  });
}

/** A quiet point near the middle, at which to split audio that makes the model loop. */
export function splitSample(samples: Float32Array): number {
  const levels = frameLevels(samples, FRAME_SAMPLES);
  return quietestFrame(levels, levels.length / 3, (2 * levels.length) / 3) * FRAME_SAMPLES;
}
