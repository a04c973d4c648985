import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { MicrophoneJudge } from '../../electron/contract/microphone-check';
import { FILE_PROOF_BYTES } from '../../electron/contract/messages';
import { onScreen } from '../../electron/main/bounds';
import { wasChosen } from '../../electron/main/file-proof';
import { scratchFolder } from '../support/scratch';
import { withCaption, type Caption } from '../../renderer/captions/lines';
import { excerptOf } from '../../renderer/search/excerpt';
import { segmentsOf } from '../support/facts-service';

test('a window comes back where it was, or wholly onto a screen that is still there', () => {
  const laptop = { x: 0, y: 25, width: 1440, height: 875 };
  const monitor = { x: -2560, y: 0, width: 2560, height: 1440 };
  const left = { x: -2000, y: 100, width: 1600, height: 700 };
  expect(onScreen(left, [laptop, monitor])).toEqual(left);
  expect(onScreen(left, [laptop])).toEqual({ x: 0, y: 100, width: 1440, height: 700 });
});

test('a microphone is good with a voice, not with a click, and silent only at zero', () => {
  const verdictOf = (...parts: [level: number, seconds: number][]) => {
    const judge = new MicrophoneJudge();
    for (const [level, seconds] of parts) judge.hear(new Float32Array(16_000 * seconds).fill(level), 16_000);
    return judge.verdict;
  };
  expect([verdictOf([0, 5]), verdictOf([0.001, 5], [0.5, 0.05]), verdictOf([0.05, 0.5])]).toEqual([
    'silent',
    'quiet',
    'good',
  ]);
});

test('a final caption replaces its interim, and no late interim replaces it', () => {
  const [line] = segmentsOf(['Hello']);
  const events: Caption[] = [
    { ...line!, text: 'Hel', final: false },
    { ...line!, final: true },
    { ...line!, text: 'Hell', final: false },
  ];
  const shown = events.reduce<Caption[]>(withCaption, []);
  expect(shown).toEqual([events[1]]);
  expect(withCaption(shown, { ...line!, text: '', final: true })).toEqual([]);
});

test('a search result starts shortly before its match', () => {
  const text = 'After a very long talk about nothing at all we came to the budget again.';
  const at = text.indexOf('budget');
  expect(excerptOf({ text, marks: [[at, at + 6]] })).toEqual([
    { text: '…at all we came to the ', isMatch: false },
    { text: 'budget', isMatch: true },
    { text: ' again.', isMatch: false },
  ]);
});

test('a path from the page is read only with both ends of its file', () => {
  const path = join(scratchFolder(), 'call.wav');
  const bytes = randomBytes(3 * FILE_PROOF_BYTES);
  writeFileSync(path, bytes);
  const [head, tail] = [bytes.subarray(0, FILE_PROOF_BYTES), bytes.subarray(-FILE_PROOF_BYTES)];
  const none = new Uint8Array();
  expect(wasChosen({ path, head, tail })).toBe(true);
  expect(wasChosen({ path, head, tail: head })).toBe(false);
  expect(wasChosen({ path, head: none, tail: none })).toBe(false);
  expect(wasChosen({ path: dirname(path), head: none, tail: none })).toBe(false);
});
