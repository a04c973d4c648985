import { samplesFromMs } from '../contract/clock';
import { joinSamples } from './pcm';
import type { AudioSource } from './source';

const BLOCK_SAMPLES = samplesFromMs(100);
/** The gain for a block comes from the 20 s on each side of it. */
const REACH = 200;
/** The loudest second is left out, so that a click or a bump does not count as the level of the speech. */
const OUTLIERS = 10;
/** Speech that peaks above this is left alone. */
const TARGET_PEAK = 0.05;
const MAX_GAIN = 1000;
/** Speech stands at least this far above its pauses. Hiss and hum do not, and are never turned up for themselves. */
const MIN_CONTRAST = 3;

function peakOf(block: Float32Array): number {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < block.length; i++) {
    if (block[i]! < low) low = block[i]!;
    if (block[i]! > high) high = block[i]!;
  }
  return (high - low) / 2;
}

/** Undefined when there is no speech to go by. */
function gainFor(peaks: number[]): number | undefined {
  const loud = [...peaks.keys()].filter((at) => peaks[at]! >= TARGET_PEAK);
  const outliers = Math.min(OUTLIERS, peaks.length >> 3);
  if (loud.length > outliers) return 1;
  // What is near a loud sound may be the soft edge of ordinary speech.
  const apart = peaks.filter((_, at) => loud.every((other) => Math.abs(at - other) > OUTLIERS));
  const sorted = Float32Array.from(apart).sort();
  const speech = sorted.at(-1 - outliers) ?? 0;
  const hasContrast = speech > MIN_CONTRAST * sorted[sorted.length >> 4]!;
  return hasContrast ? Math.min(MAX_GAIN, TARGET_PEAK / speech) : undefined;
}

/** Turns very quiet speech up, before 16 bits lose it and the VAD misses it. Other audio passes unchanged. */
export function levelled(source: AudioSource): AudioSource {
  return async function* (stop) {
    const waiting: Float32Array[] = [];
    const peaks: number[] = [];
    let [wanted, gain] = [1, NaN];
    let rest: Float32Array = new Float32Array(0);

    const release = (): Float32Array => {
      const block = waiting.shift()!;
      const at = peaks.length - waiting.length - 1;
      wanted = gainFor(peaks) ?? wanted;
      const loudest = Math.max(...peaks.slice(Math.max(0, at - 1), at + 2));
      const next = Math.max(1, Math.min(wanted, 0.5 / loudest));
      const from = gain || next;
      gain = next;
      if (at >= REACH) peaks.shift();
      return from === 1 && next === 1
        ? block
        : block.map((sample, i) => sample * (from + ((next - from) * i) / block.length));
    };
    const take = (block: Float32Array): void => {
      waiting.push(block);
      peaks.push(peakOf(block));
    };

    for await (const event of source(stop)) {
      if (event.type !== 'audio') {
        yield event;
        continue;
      }
      rest = joinSamples([rest, event.samples]);
      const ready: Float32Array[] = [];
      for (; rest.length >= BLOCK_SAMPLES; rest = rest.subarray(BLOCK_SAMPLES)) {
        take(rest.subarray(0, BLOCK_SAMPLES));
        if (waiting.length > REACH) ready.push(release());
      }
      if (ready.length > 0) yield { type: 'audio', samples: joinSamples(ready) };
    }
    if (rest.length > 0) take(rest);
    if (waiting.length > 0)
      yield { type: 'audio', samples: joinSamples(Array.from({ length: waiting.length }, release)) };
  };
}
