import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { Channel, Segment } from '../../electron/contract/meeting';
import { withoutEcho } from '../../electron/speakers/doubles';
import { MEL_BANDS, speakerFeatures } from '../../electron/speakers/fbank';
import { nameLines, type NamedSpan } from '../../electron/speakers/names';
import { Voices } from '../../electron/speakers/voices';
import { readAudio, speechPath } from '../support/audio';
import { FIXTURES } from '../support/needs';
import { noise } from '../support/room';

test('the features are those of kaldi-native-fbank with WeSpeaker’s options', async () => {
  const reference = JSON.parse(readFileSync(join(FIXTURES, 'speakers/fbank-reference.json'), 'utf8'));
  const features = speakerFeatures(await readAudio(speechPath('plain-1')));
  expect(features).toHaveLength(reference.frames * MEL_BANDS);
  for (const [row, values] of Object.entries<number[]>(reference.rows))
    values.forEach((value, band) => expect(features[Number(row) * MEL_BANDS + band]).toBeCloseTo(value, 2));
});

// The published model cannot be measured here, so the clustering must not depend on its scale.
describe.for([0.45, 0.6, 0.8])('when two clips of one voice have a cosine of %f', (cosine) => {
  const unit = (vector: Float32Array) => {
    const length = Math.hypot(...vector);
    return vector.map((value) => value / length);
  };
  const random = (seed: number) => unit(noise(256, 1, Math.imul(seed, 2_654_435_761)));
  const blend = (a: Float32Array, share: number, b: Float32Array) =>
    unit(a.map((value, i) => Math.sqrt(share) * value + Math.sqrt(1 - share) * b[i]!));

  test.for([1, 2, 6])('%i voices in one room are found, live and at the end', (count) => {
    const voices = new Voices();
    const sentences = Array.from({ length: 150 }, (_, index) => {
      const voice = blend(random(1), 0.25, random(2 + (index % count)));
      const clip = (part: number) => ({
        start: 0,
        end: 2,
        embedding: blend(voice, cosine, random(10 + 2 * index + part)),
      });
      return voices.add([clip(0), clip(1)]);
    });
    expect(voices.ids).toHaveLength(count);
    voices.refine();
    const { ids } = voices;
    expect(ids).toHaveLength(count);
    expect(sentences.map((sentence) => voices.match(sentence))).toEqual(
      sentences.map((_, index) => ids[index % count]),
    );
  });
});

describe('names', () => {
  const lines = (channel: Channel, ...voices: (number | undefined)[]) =>
    voices.map((voice, index) => ({ channel, voice, start: index, end: index + 1 }));
  const named = (name: string, naming: number, ...starts: number[]): NamedSpan[] =>
    starts.map((start) => ({ channel: 'system', name, naming, start, end: start + 1 }));

  test('one voice has no label, and a doubtful line has none among several', () => {
    expect(nameLines(lines('file', 4, 4), [], false)).toEqual([null, null]);
    expect(nameLines(lines('file', 4, undefined, 2, 4), [], false)).toEqual([
      'Speaker 1',
      null,
      'Speaker 2',
      'Speaker 1',
    ]);
  });

  test('a call has sides, and numbers only where a side has several voices', () => {
    expect(nameLines([...lines('microphone', 0), ...lines('system', 0)], [], true)).toEqual(['You', 'Them']);
    expect(nameLines(lines('system', 0, undefined, 1), [], true)).toEqual(['Them 1', 'Them', 'Them 2']);
    expect(nameLines(lines('microphone', 0, 1, 1), [], true)).toEqual(['Speaker 2', 'You', 'You']);
  });

  test('a name that was given before two voices were told apart stays with the one that it mostly meant', () => {
    expect(nameLines(lines('system', 0, 0, 1, 1, 0), named('Priya', 1, 0, 1, 2), true)).toEqual([
      'Priya',
      'Priya',
      'Them 2',
      'Them 2',
      'Priya',
    ]);
  });

  test('merged voices stay merged, and their label goes to no one else', () => {
    const spans = [...named('Them 2', 1, 0), ...named('Them 2', 2, 2)];
    expect(nameLines(lines('system', 0, 1, 2, 0, 2), spans, true)).toEqual([
      'Them 2',
      'Them 3',
      'Them 2',
      'Them 2',
      'Them 2',
    ]);
  });

  test('two people whom the user named apart stay apart, also if the model takes them for one', () => {
    expect(nameLines(lines('system', 0, 0), [...named('Ann', 1, 0), ...named('Bo', 2, 1)], true)).toEqual([
      'Ann',
      'Bo',
    ]);
  });
});

describe('echo that reaches the text', () => {
  const line = (start: number, text: string) => {
    const words = text
      .split(' ')
      .map((word, at) => ({ text: word, start: start + at * 0.3, end: start + at * 0.3 + 0.3 }));
    return { id: 'm', start, end: words.at(-1)!.end, text, words } as Segment;
  };
  const far = [line(10, 'The code is four five six. Thank you.')];

  test.for([
    [10.2, 'the code is four five six, thank you', ''],
    [10.2, 'A code is four five six, thank you', ''],
    [9.3, 'Sorry, go on. The code is four five', 'Sorry, go on.'],
    [11.9, 'Four five six.', 'Four five six.'],
    [11.8, 'Thank you.', 'Thank you.'],
    [10.2, 'I cannot hear you at all.', 'I cannot hear you at all.'],
  ] as const)('at %f s, "%s" becomes "%s"', ([start, text, left]) => {
    expect(withoutEcho(line(start, text), far).text).toBe(left);
  });
});
