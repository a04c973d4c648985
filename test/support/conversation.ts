import { setTimeout as sleep } from 'node:timers/promises';
import { deinterleave, INT16, int16FromFloats, joinSamples } from '../../electron/audio/pcm';
import { Resampler } from '../../electron/audio/resampler';
import type { EngineClient } from '../../electron/contract/commands';
import type { EngineEvent } from '../../electron/contract/events';

const STEP_SAMPLES = 512;

export const PLANNING = {
  title: 'Launch planning',
  lines: [
    'Sarah will write the final report by Friday.',
    'We decided to move the launch to April.',
    'The marketing budget is $42,000.',
    'Tom will book the venue for the launch party, and ask the caterers for a new quote.',
  ],
  facts: [
    {
      id: 'report',
      kind: 'action',
      text: 'Write the final report',
      owner: 'Sarah',
      due: '2026-03-13',
      line: 0,
      quote: 'Sarah will write the final report by Friday.',
    },
    {
      id: 'launch',
      kind: 'decision',
      text: 'Move the launch to April',
      line: 1,
      quote: 'We decided to move the launch to April.',
    },
    {
      id: 'budget',
      kind: 'figure',
      text: 'The marketing budget is $42,000',
      amount: 42_000,
      unit: 'USD',
      line: 2,
      quote: 'The marketing budget is $42,000.',
    },
    {
      id: 'venue',
      kind: 'action',
      text: 'Book the venue for the launch party',
      owner: 'Tom',
      line: 3,
      quote: 'Tom will book the venue for the launch party',
    },
  ] as const,
};

export const repliesIn = (events: EngineEvent[]) => [
  ...new Map(
    events.flatMap((event) =>
      event.type === 'reply' ? [[event.reply.generation, event.reply] as const] : [],
    ),
  ).values(),
];

/**
 * A microphone at the pace of speech, which hears the engine's replies from a loudspeaker: `delayMs` later,
 * with one reflection. It sends its audio by `command`, as the page does.
 */
export function roomWithLoudspeaker(
  engine: EngineClient,
  command: 'pushAudio' | 'pushQuestionAudio',
  delayMs = 120,
) {
  let loudspeaker: Float32Array = new Float32Array(0);
  let person: Float32Array = new Float32Array(0);
  let played: Float32Array = new Float32Array(delayMs * 16 + 200);
  let resampler: Resampler | undefined;
  engine.subscribe((event) => {
    if (event.type === 'reply-silenced') loudspeaker = new Float32Array(0);
    if (event.type !== 'reply-sound') return;
    const sound = deinterleave(Buffer.from(event.pcm, 'base64'), INT16, 1)[0]!;
    loudspeaker = joinSamples([loudspeaker, (resampler ??= new Resampler(event.sampleRate)).push(sound)]);
  });
  const stop = new AbortController();
  const running = (async () => {
    for (let dueMs = performance.now(); !stop.signal.aborted; dueMs += STEP_SAMPLES / 16) {
      const next = new Float32Array(STEP_SAMPLES);
      next.set(loudspeaker.subarray(0, STEP_SAMPLES));
      played = joinSamples([played, next]);
      const heard = next.map(
        (_, i) => 0.5 * played[i + 200]! + 0.15 * played[i]! + (person[i] ?? 0) + 2e-4 * Math.sin(i * i),
      );
      [loudspeaker, person, played] = [loudspeaker, person, played].map((all) =>
        all.subarray(STEP_SAMPLES),
      ) as [Float32Array, Float32Array, Float32Array];
      const pcm = Buffer.from(int16FromFloats(heard).buffer).toString('base64');
      await engine.call(command, { pcm, sampleRate: 16_000 });
      await sleep(Math.max(1, dueMs - performance.now()));
    }
  })();
  return {
    /** Resolves when it has been said. */
    async say(...parts: Float32Array[]) {
      person = joinSamples(parts);
      while (person.length > 0) await sleep(10);
    },
    async close() {
      stop.abort();
      await running;
    },
  };
}
