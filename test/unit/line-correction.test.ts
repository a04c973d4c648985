import { expect, test } from 'vitest';
import type { Segment } from '../../electron/contract/meeting';
import { correctLine, newTerms } from '../../electron/engine/line-correction';
import { lineAtTime, quoteTimes, wordAtOffset, wordAtTime } from '../../renderer/playback/word-places';

/** A word each second. */
function lineOf(words: string[], start = 0, separator = ' '): Segment {
  const timed = words.map((text, at) => ({ text, start: start + at, end: start + at + 1 }));
  const origin = { id: `at-${start}`, channel: 'file', speaker: null, model: null } as const;
  return { ...origin, start, end: start + words.length, text: words.join(separator), words: timed };
}

const LINE = lineOf(['Ask', 'she', 'von', 'by', 'Friday.']);
const timesOf = ({ words }: Segment) =>
  words.map(({ text, start, end }) => `${text} ${start}-${end}`).join(', ');

test.for([
  ['Ask Siobhan by friday!', 'Ask 0-1, Siobhan 1-3, by 3-4, friday! 4-5'],
  ['So ask\nby Friday.', 'So 0-0, ask 0-1, by 3-4, Friday. 4-5'],
  ['Ask she von by next week', 'Ask 0-1, she 1-2, von 2-3, by 3-4, next 4-4.5, week 4.5-5'],
])('words that stay in "%s" keep their times', ([text, times]) => {
  expect(timesOf(correctLine(LINE, text!))).toBe(times);
});

test('a script with no spaces is timed by character', () => {
  expect(timesOf(correctLine(lineOf(['会議', '金曜'], 0, ''), '会議木曜'))).toBe(
    '会 0-0.5, 議 0.5-1, 木 1-1.5, 曜 1.5-2',
  );
});

test('only new names are offered for the vocabulary', () => {
  const after = "Tell Siobhan's team and Imani that I use iOS on Monday. Then Friday.";
  expect(newTerms(LINE.text, after, ['imani'])).toEqual(['Siobhan', 'iOS']);
});

test('characters and seconds lead to the same word', () => {
  expect(wordAtOffset(LINE, LINE.text.indexOf('von') + 1)).toBe(wordAtTime(LINE, 2.5));
  expect(wordAtTime(LINE, 6)).toBeUndefined();
  expect(quoteTimes(LINE, { segment: LINE.id, quote: 'she von by' })).toEqual({ start: 1, end: 4 });
  expect(wordAtTime({ ...LINE, words: [] }, 2)).toMatchObject({ from: 0, to: LINE.text.length });
});

test('after an interjection, the line that goes on is the current one again', () => {
  const lines = [LINE, lineOf(['Yes.'], 1), lineOf(['Later.'], 9)];
  expect([0.5, 1.5, 3, 9].map((time) => lineAtTime(lines, time)?.id)).toEqual([
    'at-0',
    'at-1',
    'at-0',
    'at-9',
  ]);
});
