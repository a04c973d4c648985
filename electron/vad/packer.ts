import { samplesFromMs } from '../contract/clock';
import type { Cutter } from './cutter';
import type { UtteranceEvent } from './utterance-buffer';

/** Across a longer gap, the silence costs more than the context is worth. */
const MAX_GAP_SAMPLES = samplesFromMs(1500);

type End = Extract<UtteranceEvent, { type: 'end' }>;

/** For stored audio: joins neighbouring utterances up to `maxSamples`, so the model hears whole sentences. */
export function packed(cutter: Cutter, maxSamples: number): Cutter {
  let held: End | undefined;
  const pack = (events: UtteranceEvent[]): UtteranceEvent[] =>
    events.flatMap((next) => {
      if (next.type !== 'end' || next.reason === 'too-short') return [];
      const first = held;
      held = next;
      if (!first?.voiced || !next.voiced) return first ?? [];
      const span = { startSample: first.span.startSample, endSample: next.span.endSample };
      const gap = next.span.startSample - first.span.endSample;
      if (gap > MAX_GAP_SAMPLES || span.endSample - span.startSample > maxSamples) return first;
      held = {
        ...next,
        span,
        voiced: { startSample: first.voiced.startSample, endSample: next.voiced.endSample },
      };
      return [];
    });
  return {
    push: async (samples) => pack(await cutter.push(samples)),
    finish: async () => [...pack(await cutter.finish()), ...(held ? [held] : [])],
  };
}
