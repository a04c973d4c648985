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
      `(?<!${MONTH},? )(?:${WEEKDAY},? (?:the )?|the )\\d\\d?(?:st|nd|rd|th)(?: of (?:next|this|the) month|${AFTER_DAY}(?! (?:to|and) (?:the )?\\d\\d?\\w\\w (?:of )?${MONTH}))`,
      dayOfMonth,
    ],
    [
      `next ${WEEKDAY}|${WEEKDAY},? (?:of )?next week|next week,? (?:on |by )?${WEEKDAY}`,
      (text, today) => inWeekOf(addDays(today, 7), weekdayIn(text)),
    ],
    [
      `${WEEKDAY}(?!['’]s (?!too|fine|better|good))`,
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

const CALENDAR_DATE = new RegExp(
  `\\d.*\\b(?:${MONTHS.map((name) => name.slice(0, 3)).join('|')})|\\b(?:${MONTHS.map((name) => name.slice(0, 3)).join('|')})\\w*\\.?,? \\d|\\d{4}-\\d\\d|\\d/\\d+/\\d`,
  'i',
);
const RELATIVE_DAY =
  /\b(?:today|tonight|tomorrow|this (?:morning|afternoon|evening))\b|\b(?:in|within) .*\b(?:days?|weeks?|months?)\b/i;

function chronoMentions(text: string, today: Day): DateMention[] {
  // chrono reads "May the 9th" as a month alone. The padding keeps every index as it is.
  const readable = text.replace(new RegExp(`\\b(${MONTH}) the (\\d\\d?\\w\\w)`, 'gi'), '    $1 $2');
  const { year, month, date } = partsOf(today);
  return casual
    .parse(readable, new Date(year, month, date, 0, 30), { forwardDate: true })
    .flatMap((found) => {
      if (!CALENDAR_DATE.test(found.text) && !RELATIVE_DAY.test(found.text)) return [];
      if (CALENDAR_DATE.test(found.text) && !found.start.isCertain('day')) return [];
      const shift =
        readable.startsWith(found.text, found.index) &&
        !text.startsWith(found.text, found.index) &&
        /^ {4}$/.test(readable.slice(found.index - 4, found.index))
          ? 4
          : 0;
      const day = dayFrom(found.start.get('year')!, found.start.get('month')! - 1, found.start.get('day')!);
      return [
        {
          day,
          index: found.index - shift,
          text: text.slice(found.index - shift, found.index + found.text.length),
        },
      ];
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
    ...fromChrono.filter((found) => CALENDAR_DATE.test(found.text)),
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
  /\b(?:not|instead of|rather than|since|last|every|than|can't (?:do|make)|away|off|out) (?:on |until |by |the )*$/i;
const REJECTED = /^(?:['’]s| is| won't| doesn't| isn't)? (?:too|no good|work|not|a holiday|out)\b/i;
const DEADLINE = /\b(?:by|before|until|till|due|to|for|make (?:it|that)|say|it's|now) (?:on |the |this )*$/i;

/** The day that the sentence is about: "move it from Monday to Friday" is about Friday. */
export function findDue(text: string, today: Day, near?: Day): DateMention | undefined {
  const mentions = findDates(text, today, near);
  const ranked = mentions.flatMap((mention, at) => {
    const before = text.slice(0, mention.index);
    if (
      RULED_OUT.test(before) &&
      !/\b(?:it|them|that|be|get \w+ \w+|send \w+ \w+|go(?:es)?|kicks?|runs?) (?:off|out) (?:on |by |the )*$|(?:off|out) by (?:the )?$/i.test(
        before,
      )
    )
      return [];
    if (REJECTED.test(text.slice(mention.index + mention.text.length))) return [];
    // In "end of day Friday" and "Friday, April 3rd" the second part names the day.
    if (
      /^[ ,]*(?:on |the )?$/.test(
        text.slice(mention.index + mention.text.length, mentions[at + 1]?.index ?? -1),
      ) &&
      mentions[at + 1] &&
      !/^(?:this|next) |end of|eod|lunch|noon/i.test(mentions[at + 1]!.text)
    )
      return [];
    const rank = /\bfor (?:the )?$/i.test(before)
      ? 0.5
      : DEADLINE.test(before)
        ? /\bto (?:the )?$/i.test(before) && /\bruns?\b/i.test(before)
          ? 0
          : 2
        : 1;
    return [{ mention, rank }];
  });
  return ranked.sort((a, b) => b.rank - a.rank)[0]?.mention;
}
