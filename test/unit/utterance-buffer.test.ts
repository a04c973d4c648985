import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { vadSettingsSchema, type VadSettings } from '../../electron/contract/settings';
import { continuousCutter } from '../../electron/vad/cutter';
import { FRAME_SAMPLES, UtteranceBuffer } from '../../electron/vad/utterance-buffer';

const DEFAULTS = vadSettingsSchema.parse({});
type Run = [frames: number, probability: number, energy?: number];

function cut(runs: Run[], settings: VadSettings = DEFAULTS) {
  const buffer = new UtteranceBuffer(settings);
  const events = runs.flatMap(([frames, probability, energy = probability]) =>
    Array.from({ length: frames }).flatMap(() => buffer.push(probability, energy)),
  );
  events.push(...buffer.finish());
  return { events, ends: events.filter((event) => event.type === 'end') };
}

const at = (frame: number) => frame * FRAME_SAMPLES;

describe('the utterance buffer', () => {
  test('keeps the lookback before speech and the padding after it', () => {
    expect(
      cut([
        [100, 0],
        [30, 0.9],
        [100, 0],
      ]).ends,
    ).toEqual([
      {
        type: 'end',
        reason: 'silence',
        span: { startSample: at(100) - 8000, endSample: at(139) },
        voiced: { startSample: at(100), endSample: at(130) },
      },
    ]);
  });

  test('keeps a short "yes", and ignores a click', () => {
    expect(
      cut([
        [20, 0],
        [4, 0.9],
        [20, 0],
      ]).ends,
    ).toMatchObject([{ reason: 'silence' }]);
    expect(
      cut([
        [20, 0],
        [2, 0.9],
        [20, 0],
      ]).events,
    ).toEqual([]);
    expect(
      cut(
        [
          [4, 0.9],
          [20, 0],
        ],
        { ...DEFAULTS, minDurationMs: 200 },
      ).ends,
    ).toMatchObject([{ reason: 'too-short' }]);
  });

  test('a probability between the thresholds holds speech, but does not start it', () => {
    expect(cut([[50, 0.4]]).events).toEqual([]);
    expect(
      cut([
        [5, 0.9],
        [50, 0.4],
        [20, 0],
      ]).ends,
    ).toMatchObject([{ voiced: { endSample: at(55) } }]);
  });

  test('a pause announces the same voiced span as the end that follows it', () => {
    const { events } = cut([
      [10, 0.9],
      [5, 0],
      [10, 0.9],
      [20, 0],
    ]);
    expect(events.map((event) => [event.type, 'voiced' in event && event.voiced?.endSample])).toEqual([
      ['start', false],
      ['pause', at(10)],
      ['pause', at(25)],
      ['end', at(25)],
    ]);
  });

  test('a flush cuts at the quietest recent point, and stays triggered', () => {
    const { ends } = cut([
      [400, 0.9, 1],
      [4, 0.9, 0.01],
      [100, 0.9, 1],
    ]);
    expect(ends).toMatchObject([
      { reason: 'max-duration', span: { startSample: 0, endSample: at(402) } },
      { reason: 'stop', span: { startSample: at(402), endSample: at(504) } },
    ]);
  });

  test('for any stream and settings: in order, bounded, and no sample of real speech lost or repeated', () => {
    const unit = fc.double({ min: 0, max: 1, noNaN: true });
    const anySettings = fc.record({
      lookbackMs: fc.integer({ min: 0, max: 2000 }),
      triggerWindowMs: fc.integer({ min: 32, max: 1000 }),
      triggerShare: fc.double({ min: 0.01, max: 1, noNaN: true }),
      paddingMs: fc.integer({ min: 32, max: 3000 }),
      maxDurationMs: fc.integer({ min: 3000, max: 28_000 }),
    });
    const anyRuns = fc.array(fc.tuple(fc.integer({ min: 1, max: 300 }), unit, unit), { maxLength: 30 });
    const property = fc.property(anySettings, anyRuns, (chosen, runs) => {
      const { events, ends } = cut(runs, { ...DEFAULTS, ...chosen });
      const edges = events.filter(({ type }) => type !== 'pause');
      expect(edges.map(({ type }) => type)).toEqual(ends.flatMap(() => ['start', 'end']));
      ends.forEach(({ span, reason }, index) => {
        expect(span.endSample).toBeGreaterThan(span.startSample);
        expect(span.endSample - span.startSample).toBeLessThanOrEqual(
          chosen.maxDurationMs * 16 + 2 * FRAME_SAMPLES,
        );
        const next = ends[index + 1]?.span.startSample ?? Infinity;
        if (reason === 'max-duration') expect(next).toBe(span.endSample);
        else expect(next).toBeGreaterThanOrEqual(span.endSample);
      });
      let frame = 0;
      for (const [frames, probability] of runs) {
        const [from, to] = [at(frame), at((frame += frames))];
        if (probability < 0.5 || frames < 32) continue;
        const kept = ends.filter(({ reason }) => reason !== 'too-short');
        const overlaps = kept.map(({ span }) =>
          Math.max(0, Math.min(to, span.endSample) - Math.max(from, span.startSample)),
        );
        expect(overlaps.reduce((a, b) => a + b, 0)).toBe(to - from);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });
});

test('the continuous cutter covers every sample with overlapping chunks, however it is fed', async () => {
  const property = fc.asyncProperty(fc.array(fc.nat(500), { minLength: 1 }), async (sizes) => {
    const cutter = continuousCutter(300, 100);
    const events = [];
    for (const size of [1, ...sizes]) events.push(...(await cutter.push(new Float32Array(size))));
    const spans = [...events, ...(await cutter.finish())].flatMap((event) =>
      event.type === 'end' ? [event.span] : [],
    );
    const total = sizes.reduce((a, b) => a + b, 1);
    expect(spans).toEqual(
      spans.map((_, i) => ({ startSample: 200 * i, endSample: Math.min(total, 200 * i + 300) })),
    );
    expect(spans.at(-1)!.endSample).toBe(total);
  });
  await fc.assert(property, { seed: 2 });
});
