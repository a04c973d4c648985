import { beforeAll, expect, test } from 'vitest';
import { withoutEchoLines } from '../../electron/asr/echo-lines';
import type { RunnerEvent } from '../../electron/asr/runner';
import type { Segment } from '../../electron/contract/meeting';
import { readAudio, speechPath } from '../support/audio';
import { heardInRoom } from '../support/own-voice';

let [reply, person]: Float32Array[] = [];
beforeAll(
  async () =>
    void ([reply, person] = await Promise.all([
      readAudio(speechPath('plain-1')),
      readAudio(speechPath('yes')),
    ])),
);

test.for([
  ['questions', 'headphones', { delayMs: 60, gain: 0 }],
  [
    'questions',
    'a distorting loudspeaker',
    { delayMs: 300, gain: 0.5, reverbMs: 400, clip: 0.6, driftPpm: 100 },
  ],
  ['microphone', 'a loud room', { delayMs: 80, gain: 1, reverbMs: 300 }],
] as const)('on the %s input with %s, only a person interrupts', async ([input, , room]) => {
  const results = await heardInRoom(input, room, [
    { sound: reply! },
    { sound: reply! },
    { sound: reply!, person: [1.8, person!] },
  ]);
  expect(results.map(({ interruptedAt }) => interruptedAt !== undefined)).toEqual([false, false, true]);
  expect(results[2]!.interruptedAt).toBeGreaterThan(1.8);
  if (input === 'microphone') expect(results.map(({ lostSamples }) => lostSamples)).toEqual([0, 0, 0]);
});

test('a remnant of the voice gives no line, while earlier speech and speech over it do', () => {
  let isEchoOnly = false;
  const texts: string[] = [];
  const push = withoutEchoLines(
    () => isEchoOnly,
    (event) => event.type === 'final' && texts.push(event.segments[0]!.text),
  );
  const edge = (type: 'speech-start' | 'speech-end', second: number): RunnerEvent => ({
    type,
    sample: second * 16_000,
  });
  push(edge('speech-start', 0));
  push(edge('speech-end', 1));
  isEchoOnly = true;
  push(edge('speech-start', 2));
  push(edge('speech-end', 3));
  push(edge('speech-start', 4));
  isEchoOnly = false;
  push(edge('speech-end', 5));
  for (const [index, text] of ['before', 'remnant', 'over it'].entries()) {
    const segments = [{ start: 2 * index, end: 2 * index + 1, text } as Segment];
    push({ type: 'final', segments, doneSample: (2 * index + 1.3) * 16_000 });
  }
  expect(texts).toEqual(['before', '', 'over it']);
});
