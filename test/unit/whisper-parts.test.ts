import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { stepStartFrames } from '../../electron/asr/whisper/alignment';
import { guessFromDraft } from '../../electron/asr/whisper/draft';
import { chooseLanguage } from '../../electron/asr/whisper/language';
import { lengthBeforeLoop } from '../../electron/asr/whisper/repetition';
import { Safetensors } from '../../models/whisper/safetensors';
import { scratchFolder } from '../support/scratch';
import { safetensorsBytes } from '../support/whisper';

test('a loop is found and cut after its first round; a person repeating a word is not one', () => {
  const phrase = [1, 2, 3, 4, 5, 6, 7];
  expect(lengthBeforeLoop([90, 91, ...phrase, ...phrase, ...phrase])).toBe(9);
  expect(lengthBeforeLoop([90, 91, ...phrase, ...phrase])).toBeUndefined();
  expect(lengthBeforeLoop([8, 9, 8, 9, 8, 9, 8, 9])).toBeUndefined();
  expect(lengthBeforeLoop(Array(18).fill(8))).toBe(1);
});

test('a draft is picked up again after a word changes', () => {
  const draft = [1, 2, 3, 4, 5, 6];
  expect(guessFromDraft(draft, [])).toEqual(draft);
  expect(guessFromDraft(draft, [1, 2, 30])).toEqual([]);
  expect(guessFromDraft(draft, [1, 2, 30, 31, 4])).toEqual([5, 6]);
});

test('the language holds over a short utterance, and changes on a clear sentence', () => {
  expect(chooseLanguage({ de: 0.02, en: 0.9, nl: 0.08 }, 'de', 8000)).toBe('de');
  expect(chooseLanguage({ de: 0.005, en: 0.99, nl: 0.005 }, 'de', 48_000)).toBe('en');
  expect(chooseLanguage({ en: 0.2, la: 0.5, de: 0.3 }, undefined, 8000)).toBe('en');
  expect(chooseLanguage({ en: 0.2, fr: 0.8 }, undefined, 80_000)).toBe('fr');
});

test('alignment follows the attention, and stays in order with more steps than frames', () => {
  const band = (from: number, to: number) => new Float32Array(12).fill(1 / (to - from), from, to);
  expect(stepStartFrames([band(0, 3), band(3, 8), band(8, 12)], 12)).toEqual([0, 3, 8]);
  const crowded = stepStartFrames(
    Array.from({ length: 9 }, () => band(0, 12)),
    3,
  );
  expect(crowded).toEqual([...crowded].sort((a, b) => a - b));
  expect(Math.max(...crowded)).toBeLessThan(3);
});

describe('safetensors', () => {
  const halves = Buffer.from(Uint16Array.of(0x3c00, 0xc100, 0x0001, 0x7bff).buffer);
  const file = safetensorsBytes({ 'model.w': { dtype: 'F16', shape: [2, 2], bytes: halves } });
  const read = (folder: string, bytes: Buffer) => {
    writeFileSync(join(folder, 'model.safetensors'), bytes);
    const weights = new Safetensors(folder);
    try {
      return [...weights.read('w').data];
    } finally {
      weights.close();
    }
  };

  test('reads 16-bit floats, the smallest and largest too', () => {
    expect(read(scratchFolder(), file)).toEqual([1, -2.5, 2 ** -24, 65_504]);
  });
});
