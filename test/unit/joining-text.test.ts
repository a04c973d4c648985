import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ChunkJoiner, OVERLAP_SAMPLES } from '../../electron/asr/chunk-joiner';
import { LeadIn } from '../../electron/asr/lead-in';
import { textOf } from '../../electron/asr/recogniser';
import { linesOf, segmentOf } from '../../electron/asr/segments';
import { SettlingText } from '../../electron/asr/settling';
import { plausibleTerms, takeTerms } from '../../electron/asr/vocabulary';
import { keepEdits } from '../../electron/engine/transcribe-again';
import { seeded } from '../support/whisper';

/** One word each 400 ms. */
const said = (text: string) =>
  text
    .split(' ')
    .map((word, index) => ({ text: ` ${word}`, startSample: index * 6400, endSample: index * 6400 + 6000 }));

test('a word that two interims agree on stays, whatever the next one says', () => {
  const text = new SettlingText();
  const shown = [
    'We ship.',
    'We ship the new',
    'We ship the new build.',
    'Wee, shipped a new build today',
  ].map((reading) => textOf(text.update(said(reading))));
  expect(shown).toEqual([
    'We ship.',
    'We ship the new',
    'We ship the new build.',
    'We ship the new build today',
  ]);
});

test('overlapping chunks join with no lost or doubled word, despite jitter and cut-off words', () => {
  const anyText = fc.array(fc.constantFrom('so', 'the', 'plan', 'is', 'good.', 'we', 'go', 'now,'), {
    minLength: 40,
    maxLength: 200,
  });
  const property = fc.property(anyText, fc.integer({ min: 1, max: 1e6 }), (texts, seed) => {
    const random = seeded(seed);
    const truth = said(texts.join(' '));
    const joiner = new ChunkJoiner();
    const joined = [];
    for (let startSample = 0, isLast = false; !isLast; startSample += 192_000 - OVERLAP_SAMPLES) {
      const endSample = startSample + 192_000;
      isLast = endSample >= truth.at(-1)!.endSample;
      const reading = truth
        .filter((word) => word.endSample > startSample && word.startSample < endSample)
        .map((word) => {
          const jitter = Math.round((random() - 0.5) * 3000);
          const isCut = word.startSample < startSample || word.endSample > endSample;
          return {
            text: isCut ? ' uh' : word.text,
            startSample: word.startSample + jitter,
            endSample: word.endSample + jitter,
          };
        });
      joined.push(...joiner.take(reading, { startSample, endSample }, isLast));
    }
    expect(textOf(joined)).toBe(texts.join(' '));
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

test('a lead-in reaches back over short pauses only, and gives back just the new words', () => {
  const words = said('We should, I think ship it today');
  const lead = new LeadIn();
  const before = { startSample: 0, endSample: 25_600 };
  lead.add(before, before, words.slice(0, 4));
  const next = lead.of({ startSample: 25_600, endSample: 48_000 })!;
  expect(next.startSample).toBe(0);
  expect(textOf(next.ownWords(said('We shall I think, ship it today')))).toBe('ship it today');
  expect(lead.of({ startSample: 80_000, endSample: 96_000 })).toBeUndefined();
});

test('a long reading is split at sentences, not at titles, and then at commas', () => {
  expect(linesOf(said('Ask Dr. Lee. Is it done? Yes')).map(textOf)).toEqual([
    'Ask Dr. Lee.',
    'Is it done?',
    'Yes',
  ]);
  const long = linesOf(said(`${'one '.repeat(17)}two, ${'three '.repeat(21)}four`));
  expect(long.map((line) => line.at(-1)!.text)).toEqual([' two,', ' four']);
});

describe('a vocabulary', () => {
  const apply = (plain: string, biased: string, terms: string[]) =>
    textOf(takeTerms(said(plain), said(biased), terms));

  test('offers the terms that sound like something heard, the likeliest first', () => {
    const heard = said('Ask Shivon about the Cooper Netties cluster');
    expect(plausibleTerms(['LLM', 'Clustra', 'Kubernetes', 'Siobhan'], heard)).toEqual([
      'Kubernetes',
      'Siobhan',
      'Clustra',
    ]);
  });

  test('respells the words that sound like a term, and nothing else', () => {
    expect(apply('Ask Shivon to move it.', 'ask Siobhan to prove it', ['Siobhan'])).toBe(
      'Ask Siobhan to move it.',
    );
    expect(apply('We use github daily.', 'We use GitHub daily.', ['GitHub'])).toBe('We use GitHub daily.');
  });

  test('cannot add or replace words when the model recites the list', () => {
    const terms = ['Siobhan', 'Kubernetes'];
    expect(apply('Thank you all.', 'Siobhan, Kubernetes.', terms)).toBe('Thank you all.');
    expect(apply('Thank you all.', 'Siobhan, Thank you all. Kubernetes', terms)).toBe('Thank you all.');
  });
});

test('transcribing again keeps an edited line, and the new words around it', () => {
  const edited = {
    ...segmentOf('file', 0, said('a b c d').slice(1, 3), { model: 'old' }),
    text: 'My words',
    edited: true as const,
  };
  const plain = segmentOf('file', 99, said('x'), { model: 'old' });
  const fresh = segmentOf('file', 0, said('One, two three four five.'), { model: 'new' });
  const merged = keepEdits([plain, edited], [fresh]);
  expect(merged.map(({ text }) => text)).toEqual(['One,', 'My words', 'four five.']);
  expect(new Set(merged.map(({ id }) => id)).size).toBe(3);
});
