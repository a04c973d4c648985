import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { clausesOf } from '../../electron/tts/by-clauses';
import { ChunkQueue } from '../../electron/tts/chunk-queue';
import { SpeechChunker } from '../../electron/tts/chunks';
import { spokenForm } from '../../electron/tts/spoken-form';

function chunksOf(...pieces: string[]) {
  const chunker = new SpeechChunker();
  return [...pieces.flatMap((piece) => chunker.push(piece)), ...chunker.finish()];
}

const OPENING = 'We went through the whole plan for the launch this morning.';

describe('chunks for speech', () => {
  test('the first has 10 to 24 tokens', () => {
    expect(chunksOf('Yes. No. Priya writes the report by Friday. Tom reads it.')).toEqual([
      'Yes. No. Priya writes the report by Friday.',
      'Tom reads it.',
    ]);
    expect(chunksOf('word '.repeat(40))[0]!.split(' ')).toHaveLength(24);
    expect(chunksOf('Well, after we went through the whole plan this morning, we stopped.')).toHaveLength(2);
  });

  test.each([
    ['She said "we ship it." Then she left.', ['She said "we ship it."', 'Then she left.']],
    ['She said "we ship it. " Then she left.', ['She said "we ship it. " Then she left.']],
    ['Dr. Okafor met J. R. Smith. It went well.', ['Dr. Okafor met J. R. Smith.', 'It went well.']],
    ['It grew 2.5 percent. Good.', ['It grew 2.5 percent.', 'Good.']],
    [
      'We meet at 3 p.m. on Mar. 13 in room No. 4. Come.',
      ['We meet at 3 p.m. on Mar. 13 in room No. 4.', 'Come.'],
    ],
    ['Decisions\nShip it', ['Decisions', 'Ship it']],
  ])('later ones end at sentences: %s', (text, expected) => {
    expect(chunksOf(`${OPENING} `, ...Array.from(text))).toEqual([OPENING, ...expected]);
  });

  test('they hold all the text, however it arrives', () => {
    const word = fc.constantFrom(
      'we',
      'Ship',
      'it.',
      'Dr.',
      '2.5',
      '$40',
      'now,',
      '"',
      'so?"',
      '\n',
      'x'.repeat(70),
    );
    fc.assert(
      fc.property(
        fc.array(word, { maxLength: 150, size: 'max' }),
        fc.integer({ min: 1, max: 9 }),
        (words, size) => {
          const text = words.join(' ');
          const chunks = chunksOf(...(text.match(new RegExp(`[^]{1,${size}}`, 'g')) ?? []));
          expect(chunks).toEqual(chunksOf(text));
          expect(chunks.join('').replace(/\s/g, '')).toBe(text.replace(/\s/g, ''));
        },
      ),
      { seed: 6 },
    );
  });

  test('the writer waits while the voice is behind, and goes on when the voice ends', async () => {
    const queue = new ChunkQueue();
    const voice = queue[Symbol.asyncIterator]();
    const first = voice.next();
    let written = 0;
    const writing = (async () => {
      for (; written < 20; written++) await queue.write(`${OPENING} `);
    })();
    await first;
    await new Promise(setImmediate);
    const ahead = written;
    expect(ahead).toBeLessThan(6);
    await voice.next();
    await new Promise(setImmediate);
    expect(written).toBe(ahead + 1);
    queue.end();
    await writing;
    expect(written).toBe(20);
  });

  test('clauses are neither tiny nor longer than a voice can take', () => {
    expect(clausesOf('a, bbbb cccc, dd ee. ff', 100, 6)).toEqual(['a, bbbb cccc,', 'dd ee.', 'ff']);
    expect(clausesOf('x'.repeat(25), 10).map(({ length }) => length)).toEqual([10, 10, 5]);
  });
});

test.each([
  ['It costs $42,000.', 'It costs 42000 dollars.'],
  ['$1.50 or €0.05 or £1', '1 dollar and 50 cents or 5 cents or 1 pound'],
  ['$2.5M, £40k and 3 million USD', '2.5 million dollars, 40 thousand pounds and 3 million dollars'],
  ['$10-20 each', '10 to 20 dollars each'],
  ['Due 2026-03-13.', 'Due March 13th, 20 26.'],
  ['Fri 13 Mar 2026', 'Friday the 13th of March 20 26'],
  ['on the 21st of May', 'on the 21st of May'],
  ['by Sept. 2, 1905', 'by September 2nd, 19 oh 5'],
  ['in 2005 and in 1900', 'in 2005 and in 19 hundred'],
  ['We sold 2026 units', 'We sold 2026 units'],
  ['at 3:05 pm, 9am or 14:30', 'at 3 oh 5 pee em, 9 eigh em or 14 30'],
  ['at 10:00.', "at 10 o'clock."],
  ['up 10-15%, down -3.5%', 'up 10 to 15 percent, down minus 3.5 percent'],
  ['1 GB in 250 ms', '1 gigabyte in 250 milliseconds'],
  ['Call 415-555-0134', 'Call 4 1 5, 5 5 5, 0 1 3 4'],
  ['Dr. Lee (R&D), e.g. 1/2', 'Doctor Lee, R and D, for example a half'],
  ['**Ship** it 🚀 — see https://example.com/a?b=1.', 'Ship it, see example dot com.'],
  ['It’s Zoë’s', "It's Zoë's"],
])('%s is read as a person would', (text, said) => {
  expect(spokenForm(text)).toBe(said);
});
