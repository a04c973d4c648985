import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { describe as describeFact } from '../../electron/facts/describe';
import { findAmount } from '../../electron/facts/slots/amounts';
import { dayOf } from '../../electron/facts/slots/calendar';
import { findDue } from '../../electron/facts/slots/dates';
import { withDigits } from '../../electron/facts/slots/numbers';
import { tidy } from '../../electron/facts/wording';

const TUESDAY = '2026-03-10';

const SMALL =
  'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen'.split(
    ' ',
  );
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ');

function spell(n: number, and: string): string {
  if (n < 20) return SMALL[n];
  if (n < 100) return TENS[Math.floor(n / 10) - 2] + (n % 10 ? ` ${SMALL[n % 10]}` : '');
  const [size, name] = n < 1000 ? [100, 'hundred'] : n < 1e6 ? [1000, 'thousand'] : [1e6, 'million'];
  const rest = n % size;
  return `${spell(Math.floor(n / size), and)} ${name}${rest ? ` ${rest < 100 ? and : ''}${spell(rest, and)}` : ''}`;
}

describe('amounts', () => {
  test('any whole number of dollars reads the same in words and in digits', () => {
    fc.assert(
      fc.property(
        fc.oneof(fc.integer({ min: 1, max: 3000 }), fc.integer({ min: 1, max: 999_999_999 })),
        fc.constantFrom('', 'and '),
        (n, and) => {
          const spoken = tidy(`It costs ${spell(n, and)} dollars.`);
          expect(spoken).toBe(tidy(`It costs $${n}.`));
          expect(findAmount(spoken)).toMatchObject({ amount: n, unit: '$' });
        },
      ),
      { seed: 17, numRuns: 500 },
    );
  });

  test.each([
    ['two point five percent', 2.5, '%'],
    ['2.5 per cent', 2.5, '%'],
    ['it rose by point two five percent', 0.25, '%'],
    ['three and a half percent', 3.5, '%'],
    ['half a million euros', 500_000, '€'],
    ['a quarter of a million', 250_000, undefined],
    ['two and a half million pounds', 2_500_000, '£'],
    ['a million and a half users', 1_500_000, 'users'],
    ['one point two billion', 1_200_000_000, undefined],
    ['$4.2m', 4_200_000, '$'],
    ['about 180k', 180_000, undefined],
    ['three grand', 3000, undefined],
    ['fifteen hundred tickets', 1500, 'tickets'],
    ['Forty-two thousand dollars', 42_000, '$'],
    ['twelve dollars and fifty cents', 12.5, '$'],
    ['one pound forty a litre', 1.4, '£'],
    ['it costs twelve fifty each', 12.5, undefined],
    ['the rent is 1.200,50 € a month', 1200.5, '€'],
    ['the sale made £600 and 84', 684, '£'],
    ['two dozen chairs', 24, 'chairs'],
    ['it weighs twenty pounds', 20, 'pounds'],
    ['minus five degrees', -5, 'degrees'],
    ['up from 40 to 55 members', 55, 'members'],
    ['it is sixty, not sixteen', 60, undefined],
    ['in the last 3 months we lost 12 customers', 12, 'customers'],
    ['in 2025 we had 2000 visitors', 2000, 'visitors'],
  ])('%s', (text, amount, unit) => {
    const found = findAmount(withDigits(text));
    expect([found?.amount, found?.unit]).toEqual([amount, unit]);
  });

  test.each([
    'we will take that one',
    'on April 14',
    'at 3 pm',
    'we meet at ten',
    'by 10:30',
    'back in twenty nineteen',
    'room 12',
    'the Q3 plan',
  ])('"%s" has no amount', (text) => expect(findAmount(withDigits(text))).toBeUndefined());
});

describe('days, spoken on Tuesday 10 March 2026', () => {
  test.each([
    ['by Friday', '2026-03-13'],
    ['on Monday', '2026-03-16'],
    ['by Tuesday', '2026-03-17'],
    ['next Friday', '2026-03-20'],
    ['Thursday next week', '2026-03-19'],
    ['a week on Friday', '2026-03-20'],
    ['this afternoon', '2026-03-10'],
    ['by end of day', '2026-03-10'],
    ['by end of day Thursday', '2026-03-12'],
    ['tomorrow at nine', '2026-03-11'],
    ['the day after tomorrow', '2026-03-12'],
    ['by the end of the week', '2026-03-13'],
    ['by the end of next week', '2026-03-20'],
    ['end of the month', '2026-03-31'],
    ['by the end of February', '2027-02-28'],
    ['by the end of the quarter', '2026-03-31'],
    ['in two weeks', '2026-03-24'],
    ['within ten days', '2026-03-20'],
    ['by the 3rd', '2026-04-03'],
    ['on the twenty-first', '2026-03-21'],
    ['Friday the 13th', '2026-03-13'],
    ['the ninth of May', '2026-05-09'],
    ['May the ninth', '2026-05-09'],
    ['April twenty first', '2026-04-21'],
    ['April fourteen', '2026-04-14'],
    ['on Friday, April 3rd', '2026-04-03'],
    ['on January 5th', '2027-01-05'],
    ['June 1, 2028', '2028-06-01'],
    ['move it from Monday to Thursday', '2026-03-12'],
    ['move it from April 14th to April 21st', '2026-04-21'],
    ['it runs from the 4th to the 6th of September', '2026-09-04'],
    ['Thursday, not Wednesday', '2026-03-12'],
    ["the slides for Friday's demo by tomorrow", '2026-03-11'],
    ['send it out on Thursday', '2026-03-12'],
  ])('%s', (text, day) => expect(findDue(withDigits(text), TUESDAY)?.day).toBe(day));

  test.each([
    'last Friday',
    'since Monday',
    'yesterday',
    'the third option',
    'we may need it',
    'wait a second',
    'every Monday',
    'he sat in the sun',
    'by 3/4/2026',
  ])('"%s" names no day ahead', (text) => expect(findDue(withDigits(text), TUESDAY)).toBeUndefined());

  test('"the 31st" skips a month that has none', () => {
    expect(findDue('by the 31st', '2026-04-02')?.day).toBe('2026-05-31');
  });

  test("today is the day on the meeting's own wall", () => {
    const startedAt = '2026-03-10T23:30:00Z';
    expect(dayOf({ startedAt, timeZone: 'America/Los_Angeles' })).toBe('2026-03-10');
    expect(dayOf({ startedAt, timeZone: 'Pacific/Auckland' })).toBe('2026-03-11');
    expect(dayOf({ startedAt, timeZone: 'UTC' }, 3600)).toBe('2026-03-11');
  });
});

describe('an action said by Ann', () => {
  test.each([
    ["Um, I'll, I'll send the, uh, agenda tomorrow.", 'Send the agenda tomorrow.', 'Ann', '2026-03-11'],
    [
      'Ben, could you book the hall by Friday, please?',
      'Book the hall by Friday.',
      'Ben Okoro',
      '2026-03-13',
    ],
    ['Can you book the hall, Zoë?', 'Book the hall.', 'Zoë', undefined],
    ['Can you book the hall?', 'Book the hall.', undefined, undefined],
    ['Okay, so Will is going to call the bank.', 'Call the bank.', 'Will', undefined],
    ["I'm away on Friday, so Ben will call the bank.", 'Call the bank.', 'Ben Okoro', undefined],
    ["On Friday I'll call the bank.", 'Call the bank (Friday).', 'Ann', '2026-03-13'],
    ["I'll ask Ben to call the bank.", 'Ask Ben to call the bank.', 'Ann', undefined],
    ['Action item: Ben to update the docs.', 'Update the docs.', 'Ben Okoro', undefined],
    ["I spoke to Maria and she'll send the samples.", 'Send the samples.', 'Maria', undefined],
    ['Marta from support will write the guide.', 'Write the guide.', 'Marta', undefined],
    ["Leave the flyers with me, I'll get them printed.", 'Get the flyers printed.', 'Ann', undefined],
    ["I'll renew it on Monday.", 'Renew the parking permit on Monday.', 'Ann', '2026-03-16'],
  ])('%s', (spoken, text, owner, due) => {
    const setting = {
      day: TUESDAY,
      speaker: 'Ann',
      speakers: ['Ann', 'Ben Okoro'],
      earlier: ['The parking permit expires soon.'],
    };
    const fact = describeFact('action', tidy(spoken), { ...setting, isRequest: spoken.endsWith('?') });
    expect([fact.text, fact.owner, fact.due]).toEqual([text, owner, due]);
  });
});
