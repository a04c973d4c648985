import { describe, expect, test } from 'vitest';
import { Aligner, LEAD_SAMPLES, type Aligned } from '../../electron/audio/aligner';
import { PauseGate } from '../../electron/audio/pause-gate';
import { LineOrder } from '../../electron/engine/line-order';
import { joinAudio } from '../support/audio';

interface Device {
  ppm?: number;
  fromSecond?: number;
  /** When a chunk that was captured at this second arrives, or undefined if it is lost. */
  arrival?: (second: number) => number | undefined;
}

/** Both devices hear a click at 2.5 s and each 5 s after. Gives where the clicks end up, in seconds. */
function align(seconds: number, devices: Record<keyof Aligned, Device>) {
  const chunks = (['microphone', 'system'] as const).flatMap((stream) => {
    const { ppm = 0, fromSecond = 0, arrival = (second: number) => second } = devices[stream];
    const step = 0.02 / (1 + ppm / 1e6);
    return Array.from({ length: Math.floor((seconds - fromSecond) / step) }, (_, index) => {
      const start = fromSecond + index * step;
      const samples = new Float32Array(320);
      const click = Math.floor(((Math.floor(start / 5) * 5 + 2.5001 - start) / step) * 320);
      if (click >= 0 && click < 320) samples[click] = 1;
      const at = arrival(start + step);
      return at === undefined ? [] : { stream, samples, atMs: 1000 * at + ((index * 7) % 13) };
    }).flat();
  });
  const aligner = new Aligner(0);
  const clicks = { microphone: [] as number[], system: [] as number[] };
  let [position, longestWait, lastMs] = [0, 0, 0];
  const note = (aligned: Aligned) => {
    if (aligned.system.length !== aligned.microphone.length) throw new Error('The lengths differ.');
    for (const stream of ['microphone', 'system'] as const) {
      const at = aligned[stream].findIndex((sample) => sample > 0.55);
      if (at >= 0) clicks[stream].push((position + at + (stream === 'system' ? LEAD_SAMPLES : 0)) / 16_000);
    }
    position += aligned.system.length;
  };
  for (const { stream, samples, atMs } of chunks.sort(
    (a, b) => Math.floor(a.atMs / 20) - Math.floor(b.atMs / 20),
  )) {
    const aligned = aligner.push(stream, samples, atMs);
    if (aligned.system.length === 0) continue;
    note(aligned);
    [longestWait, lastMs] = [Math.max(longestWait, atMs - lastMs), atMs];
  }
  note(aligner.finish());
  const apart = clicks.system.map((at) =>
    Math.min(...clicks.microphone.map((other) => Math.abs(other - at))),
  );
  return { ...clicks, apart, longestWait, seconds: position / 16_000 };
}

describe('two devices on one clock', () => {
  test.for([500, -500])('a drift of %i ppm, 100 ms over the meeting, is corrected with no gap', (ppm) => {
    const { microphone, system, apart } = align(200, { microphone: {}, system: { ppm, fromSecond: 0.1 } });
    expect(system).toHaveLength(40);
    expect(Math.max(...apart)).toBeLessThan(0.045);
    expect(microphone.at(-1)).toBeCloseTo(197.5, 2);
  });

  test('a pause of the process, after which each backlog comes at once, moves nothing', () => {
    const late = (by: number) => (second: number) =>
      second > 11 && second < 14.5 ? 14.5 + by : Math.max(second, second > 11 ? 14.6 : 0);
    const { microphone, apart } = align(30, {
      microphone: { arrival: late(0) },
      system: { arrival: late(0.06) },
    });
    expect(microphone.map((at) => at.toFixed(2))).toEqual([
      '2.50',
      '7.50',
      '12.50',
      '17.50',
      '22.50',
      '27.50',
    ]);
    expect(Math.max(...apart)).toBeLessThan(0.02);
  });

  test('a process that falls ever further behind both streams puts no gap into either', () => {
    const arrival = (second: number) => (second < 3 ? second : 3 + (second - 3) * 1.5);
    const { microphone, apart } = align(20, {
      microphone: { arrival },
      system: { arrival, fromSecond: 0.3 },
    });
    expect(microphone.map((at) => at.toFixed(2))).toEqual(['2.50', '7.50', '12.50', '17.50']);
    expect(Math.max(...apart)).toBeLessThan(0.02);
  });

  test.for(['microphone', 'system'] as const)(
    'while the %s is away the other goes on, and both meet again',
    (stream) => {
      const arrival = (second: number) => (second > 9 && second < 21 ? undefined : second);
      const result = align(30, { microphone: {}, system: {}, [stream]: { arrival } });
      expect(result[stream].map(Math.floor)).toEqual([2, 7, 22, 27]);
      expect(result.microphone.at(-1)).toBeCloseTo(27.5, 1);
      expect(result.apart.at(-1)).toBeLessThan(0.02);
      expect(result.longestWait).toBeLessThan(2200);
    },
  );

  test('audio that one device loses is made up with silence', () => {
    const arrival = (second: number) => (second > 9 && second < 9.3 ? undefined : second);
    expect(align(20, { microphone: { arrival }, system: {} }).apart.at(-1)).toBeLessThan(0.02);
  });
});

test('a pause starts and ends where it was asked for, though the audio comes later', () => {
  const gate = new PauseGate(2, false);
  gate.toggle(3);
  const first = gate.pass(Float32Array.of(1, 2));
  gate.toggle(4);
  const rest = [gate.pass(Float32Array.of(3, 4, 5)), gate.pass(Float32Array.of(6, 7, 8))];
  expect([...joinAudio([first, ...rest])]).toEqual([1, 2, 3, 0, 0, 7, 8]);
});

test('a short reply waits for the long request that began before it', () => {
  const order = new LineOrder();
  order.add({ id: 'reply', channel: 'microphone', start: 8 })();
  expect(order.take([['system', 2]])).toEqual([]);
  const ready = order.add({ id: 'request', channel: 'system', start: 2 });
  const later: Parameters<LineOrder['take']>[0] = [
    ['system', 10],
    ['microphone', 10],
  ];
  expect(order.take(later)).toEqual([]);
  ready();
  expect(order.take(later)).toEqual(['request', 'reply']);
});
