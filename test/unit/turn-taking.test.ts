import { describe, expect, test } from 'vitest';
import { afterWakePhrase, Turn } from '../../electron/answer/turn';
import type { Segment } from '../../electron/contract/meeting';
import { Turns } from '../../electron/tts/turns';
import { SoundQueue } from '../../renderer/ask/sound-queue';

const at = (seconds: number) => seconds * 16_000;

function say(turn: Turn, start: number, end: number, text: string) {
  turn.push({ type: 'speech-start', sample: at(start) });
  turn.push({ type: 'speech-end', sample: at(end) });
  expect(turn.isOver(at(end + 60)), 'the turn waits for its final text').toBe(false);
  turn.push({
    type: 'final',
    segments: [{ text } as Segment],
    doneSample: at(end + 0.2),
  });
}

describe('a spoken turn', () => {
  test('ends with the final text of a whole question', () => {
    const turn = new Turn();
    say(turn, 0, 2, 'Who is writing the report?');
    expect(turn.isOver(at(2.2))).toBe(true);
    expect(turn.take()).toBe('Who is writing the report?');
  });

  test.each([
    ['Who is writing the?', 'report?'],
    ['Who is writing?', 'The report?'],
    ['Who is...', 'writing the report?'],
    ['Who?', 'Is writing the report?'],
  ])('outlasts a pause after "%s"', (first, second) => {
    const turn = new Turn();
    say(turn, 0, 1, first);
    expect(turn.isOver(at(2.5))).toBe(false);
    say(turn, 2.5, 3, second);
    expect(turn.isOver(at(3.2))).toBe(true);
    expect(turn.take()).toBe('Who is writing the report?');
  });

  test('ends in the end, even when it sounds unfinished', () => {
    const turn = new Turn();
    say(turn, 0, 1, 'What is the money for?');
    expect(turn.isOver(at(3))).toBe(true);
  });

  test('takes an afterthought as the rest of the question, and a new question as new', () => {
    const turn = new Turn();
    say(turn, 0, 1, 'What did we decide?');
    turn.take();
    say(turn, 1.8, 3, 'About the launch.');
    expect(turn.take()).toBe('What did we decide about the launch.');
    say(turn, 3.5, 4, 'And when is it due?');
    expect(turn.take()).toBe('And when is it due?');
  });
});

test.each([
  ['Hey Earmark, what did I miss?', 'what did I miss?'],
  ['Hey, ear mark. What did I miss?', 'What did I miss?'],
  ['Earmark, who has the report?', 'who has the report?'],
  ['Earmark ten thousand for marketing.', undefined],
  ['Okay, earmark ten thousand for marketing.', undefined],
  ['Hey, Yemark, who has it?', 'who has it?'],
  ['Hey, Ian Mark what did I miss?', 'what did I miss?'],
  ['Hey, is Mark, or anyone, here?', undefined],
  ['Hey, you mark it as done.', undefined],
  ['Hey, assistant. Who has it?', 'Who has it?'],
  ['Assistant managers come too.', undefined],
  ['Hey Mark, what did I miss?', undefined],
])('the wake phrase in "%s"', (line, question) => {
  expect(afterWakePhrase(line)).toBe(question);
});

test('a first chunk goes ahead of later ones, and those by when they are due', async () => {
  const turns = new Turns();
  const order: number[] = [];
  await Promise.all([900, 700, 500, 0].map((dueMs) => turns.take(dueMs, async () => order.push(dueMs))));
  expect(order).toEqual([900, 0, 500, 700]);
});

describe('the player', () => {
  const sound = (value: number, length: number) => new Int16Array(length).fill(value * 8192);
  const play = (queue: SoundQueue, length: number) => {
    const output = new Float32Array(length);
    queue.fill(output);
    return [...output].map((sample) => sample * 4);
  };

  test('joins chunks with no gap, and reports the first sound once', () => {
    const started: number[] = [];
    const queue = new SoundQueue((generation) => started.push(generation));
    for (const value of [1, 2, 3]) queue.take({ generation: 7, samples: sound(value, 2) });
    expect([...play(queue, 3), ...play(queue, 3)]).toEqual([1, 1, 2, 2, 3, 3]);
    expect(started).toEqual([7]);
  });

  test('plays nothing of a cancelled reply, not even a chunk that comes late', () => {
    const queue = new SoundQueue(() => {});
    queue.take({ generation: 1, samples: sound(1, 5000) });
    play(queue, 128);
    queue.take({ generation: 1 });
    queue.take({ generation: 1, samples: sound(1, 5000) });
    expect(play(queue, 128).at(-1)).toBe(0);
    queue.take({ generation: 2, samples: sound(2, 500) });
    queue.take({ generation: 3, samples: sound(3, 2) });
    queue.take({ generation: 2, samples: sound(2, 500) });
    queue.take({ generation: 2 });
    expect(play(queue, 2)).toEqual([3, 3]);
  });
});
