import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkEvidence } from '../../electron/facts/evidence';
import { splitSentences } from '../../electron/facts/instant/sentences';
import { isGrounded } from '../../electron/facts/review/grounding';

const textOf = (segment: string) => ({ a: 'Okay, we’ll order 40 chairs — by Friday.' })[segment];
const check = (...evidence: [string, string][]) =>
  checkEvidence({ evidence: evidence.map(([segment, quote]) => ({ segment, quote })) }, textOf)?.evidence;

test('a quote is given back exactly as the transcript has it', () => {
  expect(check(['a', "We'll order 40 chairs, by friday"])).toEqual([
    { segment: 'a', quote: 'we’ll order 40 chairs — by Friday' },
  ]);
});

test.each<[string, [string, string][]]>([
  ['no quote', []],
  ['an empty quote', [['a', '']]],
  ['punctuation alone', [['a', '.']]],
  ['another number', [['a', 'order 400 chairs']]],
  ['half a number', [['a', 'order 4']]],
  ['words left out', [['a', 'order chairs']]],
  ['an unknown segment', [['b', 'order 40 chairs']]],
  [
    'one true quote and one false',
    [
      ['a', 'order 40 chairs'],
      ['a', 'and tables'],
    ],
  ],
])('%s is refused', (_, evidence) => expect(check(...evidence)).toBeUndefined());

test('every sentence cut from any text passes the check unchanged', () => {
  const word = fc.oneof(
    fc.string({ unit: 'grapheme' }),
    fc.constantFrom("I'll", 'and Bo will', '. ', '?', '\n\n', 'Dr.', '$5,000', ', and'),
  );
  fc.assert(
    fc.property(fc.array(word, { maxLength: 120, size: 'max' }), (words) => {
      const text = words.join(' ');
      for (const quote of splitSentences(text)) {
        expect(checkEvidence({ evidence: [{ segment: 'a', quote }] }, () => text)?.evidence[0].quote).toBe(
          quote,
        );
      }
    }),
    { seed: 18 },
  );
});

test.each([
  ['Order forty chairs by Friday.', true],
  ['Ann orders the chairs.', true],
  ['Order 50 chairs by Friday.', false],
  ['Order 40 chairs by Monday.', false],
  ['Order 40 chairs from Ikea.', false],
  ['Do not order chairs.', false],
  ['The chairs were stolen during a burglary.', false],
])('the wording "%s" is grounded: %s', (wording, grounded) => {
  expect(isGrounded(wording, `Ann: ${textOf('a')}`)).toBe(grounded);
});
