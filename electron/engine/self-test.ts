import { randomUUID } from 'node:crypto';
import { distance } from 'fastest-levenshtein';
import { textOf, type Recogniser } from '../asr/recogniser';
import { bare } from '../asr/seam';
import { SAMPLE_RATE } from '../contract/clock';
import type { SelfTest } from '../contract/models';

const CLIP_TEXT = 'The train leaves the station early in the morning.';
/** The share of letters that may be wrong. A broken model misses nearly all of them. */
const TOLERANCE = 0.5;

/**
 * Has a model transcribe the clip, and times the best of `rounds`. Only a model that is known to take
 * English must get the words right; a fine-tune for another language need only answer.
 */
export async function selfTest(
  recogniser: Recogniser,
  samples: Float32Array,
  options: { english: boolean; rounds: number },
): Promise<SelfTest> {
  const voiced = { startSample: 0, endSample: samples.length };
  let [text, bestMs] = ['', Infinity];
  for (let round = 0; round < options.rounds; round++) {
    const startedMs = performance.now();
    const [heard] = await recogniser.transcribe([
      {
        utterance: randomUUID(),
        samples,
        voiced,
        final: true,
        language: options.english ? 'en' : null,
        vocabulary: [],
      },
    ]);
    [text, bestMs] = [textOf(heard!.words), Math.min(bestMs, performance.now() - startedMs)];
  }
  if (options.english && distance(bare(text), bare(CLIP_TEXT)) > TOLERANCE * bare(CLIP_TEXT).length) {
    throw new Error(`It heard "${text.slice(0, 100)}" where the test clip says "${CLIP_TEXT}"`);
  }
  return { text, speed: Number((samples.length / SAMPLE_RATE / (bestMs / 1000)).toPrecision(2)) };
}
