import { casual } from 'chrono-node/en';
import {
  addDays,
  comingWeekday,
  dayFrom,
  inWeekOf,
  MONTH,
  MONTHS,
  partsOf,
  WEEKDAY,
  WEEKDAYS,
  type Day,
} from './calendar';
import { AFTER_DAY } from './numbers';

export interface DateMention {
  day: Day;
  index: number;
  text: string;
}

const FRIDAY = 5;
const weekdayIn = (text: string): number => WEEKDAYS.findIndex((name) => text.includes(name));
const weeksIn = (text: string): number =>
  Number(/\d+/.exec(text)?.[0] ?? (text.includes('fortnight') ? 2 : 1));

function edgeOfPeriod(text: string, today: Day): Day {
  const { year, month } = partsOf(today);
  const next = text.includes('next') ? 1 : 0;
  const edge = /^(?:start|beginning)/.test(text) ? 'start' : text.startsWith('mid') ? 'middle' : 'end';
  if (text.includes('week')) {
    const day = inWeekOf(addDays(today, 7 * next), { start: 1, middle: 3, end: FRIDAY }[edge]);
    return day < today ? addDays(day, 7) : day;
  }
  const named = MONTHS.findIndex((name) => text.includes(name));
  const quarter = /q([1-4])/.exec(text);
  const length = text.includes('year') ? 12 : quarter || text.includes('quarter') ? 3 : 1;
  let first = month - (month % length) + next * length;
  if (named >= 0 || quarter) first = quarter ? 3 * (Number(quarter[1]) - 1) : named;
  const dayIn = (from: number): Day =>
    edge === 'end'
      ? dayFrom(year, from + length, 0)
      : dayFrom(year, from, edge === 'start' ? 1 : 15 * length);
  return dayIn(first) < today ? dayIn(first + (named >= 0 || quarter ? 12 : length)) : dayIn(first);
}

function dayOfMonth(text: string, today: Day, near?: Day): Day | undefined {
  const date = Number(/\d+/.exec(text)![0]);
  const { year, month } = partsOf(near && !text.includes('month') ? near : today);
  const days = [0, 1, 2, 3]
    .map((ahead) => dayFrom(year, month + ahead + (text.includes('next month') ? 1 : 0), date))
    .filter((day) => day >= today && partsOf(day).date === date);
  return days.slice(0, 2).find((day) => partsOf(day).weekday === weekdayIn(text)) ?? days[0];
}

type Resolve = (text: string, today: Day, near?: Day) => Day | undefined;

/** Office phrases that chrono lacks or reads otherwise. Where two overlap, the earlier in this list wins. */
const PHRASES = (
  [
    [
      `(?:a|\\d+) (?:weeks?|fortnight) (?:on|from) (?:this |next )?${WEEKDAY}`,
      (text, today) => addDays(comingWeekday(today, weekdayIn(text)), 7 * weeksIn(text)),
    ],
    [
      '(?:a|\\d+) (?:weeks?|fortnight) (?:from )?(?:today|now|tomorrow)|(?:in|within) a fortnight',
      (text, today) => addDays(today, 7 * weeksIn(text) + (text.includes('tomorrow') ? 1 : 0)),
    ],
    ['(?:the )?day after tomorrow', (_, today) => addDays(today, 2)],
    [
      `(?:end|start|beginning|middle) of (?:the |this |next )?(?:week|month|quarter|year|q[1-4]|${MONTH})(?! \\d)|mid[ -]${MONTH}|(?:month|quarter|year)[ -]end`,
      edgeOfPeriod,
    ],
    [
      `(?:${WEEKDAY},? (?:the )?|the )\\d\\d?(?:st|nd|rd|th)(?: of (?:next|this|the) month|${AFTER_DAY}(?! (?:to|and) (?:the )?\\d\\d?\\w\\w (?:of )?${MONTH}))`,
      dayOfMonth,
    ],
    [
      `next ${WEEKDAY}|${WEEKDAY},? (?:of )?next week|next week,? (?:on |by )?${WEEKDAY}`,
      (text, today) => inWeekOf(addDays(today, 7), weekdayIn(text)),
    ],
    [
      WEEKDAY,
      (text, today, near) => {
        const sameWeek = near && inWeekOf(near, weekdayIn(text));
        return sameWeek && sameWeek > today ? sameWeek : comingWeekday(today, weekdayIn(text));
      },
    ],
    ['(?:this|the) weekend', (_, today) => inWeekOf(today, 0)],
    ['(?:this|next) (?:week|month)', (text, today) => edgeOfPeriod(text, today)],
    [
      'end of (?:the )?day|close of (?:business|play)|eod|(?:by|before|after) (?:lunch(?:time)?|noon)|(?:right |straight )?after (?:this|the) (?:call|meeting)',
      (_, today) => today,
    ],
  ] satisfies [string, Resolve][]
).map(([pattern, resolve]): [RegExp, Resolve] => [new RegExp(`\\b(?:${pattern})\\b`, 'gi'), resolve]);

const SHORT_MONTH = `\\b(?:${MONTHS.map((name) => name.slice(0, 3)).join('|')})`;
/** Figures such as 3/4/2026 are left alone, since nothing says which part is the month. */
const CALENDAR_DATE = new RegExp(`\\d.*${SHORT_MONTH}|${SHORT_MONTH}\\w*\\.?,? +\\d|\\d{4}-\\d\\d`, 'i');
const RELATIVE_DAY =
  /\b(?:today|tonight|tomorrow|this (?:morning|afternoon|evening))\b|\b(?:in|within) .*\b(?:days?|weeks?|months?)\b/i;

const parser = casual.clone();
// chrono reads "May the 9th" as a month alone.
parser.parsers.unshift({
  pattern: () => new RegExp(`\\b(${MONTH}) the (\\d\\d?)(?:st|nd|rd|th)\\b`, 'i'),
  extract: (_, match) => ({ month: MONTHS.indexOf(match[1]!.toLowerCase()) + 1, day: Number(match[2]) }),
});

parser.parsers.unshift({
  pattern: () =>
    new RegExp(
      `(?<=\\b(?:runs?|lasts?|is) from the )(\\d\\d?)\\w\\w (?:to|until) the \\w+ of (${MONTH})`,
      'i',
    ),
  extract: (_, match) => ({ month: MONTHS.indexOf(match[2]!.toLowerCase()) + 1, day: Number(match[1]) }),
});

function chronoMentions(text: string, today: Day): (DateMention & { isCalendarDate: boolean })[] {
  const { year, month, date } = partsOf(today);
  // Hiding "to" keeps chrono from merging "from April 14 to April 21" into one span.
  const apart = text.replace(/(?<!\b(?:runs?|lasts?|is) from the \w+) to /gi, ' ¦¦ ');
  const results = parser.parse(apart, new Date(year, month, date, 0, 30), { forwardDate: true });
  return results.flatMap(({ start, index, text: words }) => {
    const isCalendarDate = new RegExp(`${MONTH} the \\d`, 'i').test(words) || CALENDAR_DATE.test(words);
    if (isCalendarDate ? !start.isCertain('day') : !RELATIVE_DAY.test(words)) return [];
    const day = dayFrom(start.get('year')!, start.get('month')! - 1, start.get('day')!);
    return [{ day, index, text: words, isCalendarDate }];
  });
}

/**
 * The days named in text that went through `withDigits`, in order. `near` is the day being corrected, which
 * gives "the 9th" its month and "Thursday" its week.
 */
export function findDates(text: string, today: Day, near?: Day): DateMention[] {
  const fromChrono = chronoMentions(text, today);
  const fromPhrases = PHRASES.flatMap(([pattern, resolve]) =>
    [...text.matchAll(pattern)].flatMap((match) => {
      const day = resolve(match[0].toLowerCase(), today, near);
      return day ? [{ day, index: match.index, text: match[0] }] : [];
    }),
  );
  const mentions: DateMention[] = [];
  for (const mention of [
    ...fromChrono.filter((found) => found.isCalendarDate),
    ...fromPhrases,
    ...fromChrono,
  ]) {
    const end = mention.index + mention.text.length;
    if (!mentions.some(({ index, text: other }) => index < end && mention.index < index + other.length))
      mentions.push(mention);
  }
  return mentions.sort((a, b) => a.index - b.index);
}

const RULED_OUT =
  /\b(?:not|instead of|than|since|last|every|can't (?:do|make)|(?:I'm|am|is|'s|'re|are) (?:away|off|out)) (?:on |until |by |the |all )*$/i;
const REJECTED = /^(?:'s| is| won't| doesn't| isn't)? (?:too|no good|work|not|a holiday)\b|^ last week/i;
const DEADLINE = /\b(?:by|before|until|till|due|to|make (?:it|that)|say|it's|now) (?:on |the |this )*$/i;
const MERE_OCCASION = /\b(?:for|about|from|of) (?:the )?$/i;

/** The day that the sentence is about: "move it from Monday to Friday" is about Friday. */
export function findDue(text: string, today: Day, near?: Day): DateMention | undefined {
  const mentions = findDates(text, today, near);
  const isSpan = /\b(?:runs?|lasts?|is|open|closed) from\b/i.test(text);
  const ranked = mentions.flatMap((mention, at) => {
    const [before, after] = [text.slice(0, mention.index), text.slice(mention.index + mention.text.length)];
    if (RULED_OUT.test(before) || REJECTED.test(after)) return [];
    // In "end of day Friday" and "next week, on the 9th" the second part names the day.
    const next = mentions[at + 1];
    const touches =
      next && /^[ ,]*(?:on |the )?$/.test(after.slice(0, after.length - (text.length - next.index)));
    if (touches && !/^(?:this|next) |end of|eod|lunch|noon/i.test(next.text)) return [];
    const rank = DEADLINE.test(before) ? 2 : MERE_OCCASION.test(before) || after.startsWith("'s") ? 0 : 1;
    return [{ mention, rank: isSpan ? 0 : rank }];
  });
  return ranked.sort((a, b) => b.rank - a.rank)[0]?.mention;
}
