import { appendFileSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Journal, journalSamples } from '../../electron/audio/journal';
import { agreementDb, tone } from '../support/audio';
import { scratchFolder } from '../support/scratch';

const span = (startSample: number, endSample: number) => ({ startSample, endSample });

test('any span reads back, across appends, and as silence outside the audio', () => {
  const journal = Journal.temporary();
  const audio = tone(440, 1);
  journal.append(audio.subarray(0, 777));
  journal.append(audio.subarray(777));
  expect(agreementDb(audio.subarray(500, 9000), journal.read(span(500, 9000)))).toBeGreaterThan(85);
  journal.append(Float32Array.of(2, -2));
  expect([...journal.read(span(16_000, 16_003))]).toEqual([32_767 / 32_768, -1, 0]);
  expect([...journal.read(span(-2, 2))]).toEqual([0, 0, ...journal.read(span(0, 2))]);
  journal.close();
  expect(() => journal.read(span(0, 1))).toThrow('closed');
});

test('appended audio is in the file at once, and only the user can read it', () => {
  const path = join(scratchFolder(), 'microphone.pcm');
  const journal = Journal.open(path);
  journal.append(tone(440, 0.5));
  expect(journalSamples(path)).toBe(8000);
  if (process.platform !== 'win32') expect(statSync(path).mode & 0o777).toBe(0o600);
  journal.close();
});

test('a torn or zeroed tail leaves the rest readable, and later audio stays aligned', () => {
  const path = join(scratchFolder(), 'microphone.pcm');
  const first = Journal.open(path);
  first.append(Float32Array.of(0.25, 0.5, 0.75));
  first.close();
  truncateSync(path, 4);
  appendFileSync(path, Buffer.alloc(3));

  const reopened = Journal.open(path);
  expect(reopened.length).toBe(3);
  reopened.append(Float32Array.of(-0.5));
  expect([...reopened.read(span(0, 4))]).toEqual([0.25, 0.5, 0, -0.5]);
  reopened.close();
});
