/** Days are YYYY-MM-DD. Arithmetic on them is done in UTC, where every day has 24 hours. */
export type Day = string;

export const MONTHS =
  'january february march april may june july august september october november december'.split(' ');
export const WEEKDAYS = 'sunday monday tuesday wednesday thursday friday saturday'.split(' ');
export const MONTH = `(?:${MONTHS.join('|')})`;
export const WEEKDAY = `(?:${WEEKDAYS.join('|')})`;

/** The day that the calendar on the wall showed, `seconds` into the meeting. */
export function dayOf(meeting: { startedAt: string; timeZone: string }, seconds = 0): Day {
  const { year, month, day } = Object.fromEntries(
    formatterFor(meeting.timeZone)
      .formatToParts(Date.parse(meeting.startedAt) + seconds * 1000)
      .map(({ type, value }) => [type, Number(value)]),
  );
  return dayFrom(year!, month! - 1, day!);
}

const formatters = new Map<string, Intl.DateTimeFormat>();

function formatterFor(timeZone: string): Intl.DateTimeFormat {
  if (!formatters.has(timeZone)) formatters.set(timeZone, new Intl.DateTimeFormat('en-US', { timeZone }));
  return formatters.get(timeZone)!;
}

/** `month` counts from 0. Values out of range carry over, so day 0 is the last of the month before. */
export function dayFrom(year: number, month: number, date: number): Day {
  return new Date(Date.UTC(year, month, date)).toISOString().slice(0, 10);
}

export function partsOf(day: Day): { year: number; month: number; date: number; weekday: number } {
  const at = new Date(day);
  return {
    year: at.getUTCFullYear(),
    month: at.getUTCMonth(),
    date: at.getUTCDate(),
    weekday: at.getUTCDay(),
  };
}

export function addDays(day: Day, days: number): Day {
  const { year, month, date } = partsOf(day);
  return dayFrom(year, month, date + days);
}

/** That weekday in the week of `day`. Weeks run from Monday to Sunday. */
export function inWeekOf(day: Day, weekday: number): Day {
  return addDays(day, ((weekday + 6) % 7) - ((partsOf(day).weekday + 6) % 7));
}

/** The first such weekday after `day`. */
export function comingWeekday(day: Day, weekday: number): Day {
  return addDays(day, ((weekday - partsOf(day).weekday + 6) % 7) + 1);
}
