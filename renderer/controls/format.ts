const DAY_MS = 86_400_000;

// Made once: a formatter takes far longer to make than to use. They follow the system's locale.
const timeOfDay = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });
const thisYear = { weekday: 'short', day: 'numeric', month: 'short' } as const;
const dayThisYear = new Intl.DateTimeFormat(undefined, thisYear);
const dayOtherYear = new Intl.DateTimeFormat(undefined, { ...thisYear, year: 'numeric' });
const languageNames = new Intl.DisplayNames('en', { type: 'language' });

/** A position in a meeting: 03:08, or 1:03:08. */
export function formatClock(seconds: number): string {
  const whole = Math.floor(Math.max(seconds, 0));
  const pad = (value: number): string => String(value).padStart(2, '0');
  const minutes = `${pad(Math.floor(whole / 60) % 60)}:${pad(whole % 60)}`;
  return whole < 3600 ? minutes : `${Math.floor(whole / 3600)}:${minutes}`;
}

export function formatDuration(seconds: number): string {
  if (Math.round(seconds) < 60) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return `${minutes} min`;
  return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ''}`;
}

export function formatBytes(bytes: number): string {
  return bytes < 999.5e6 ? `${Math.round(bytes / 1e6)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
}

/** A currency's sign goes before the number, a percent sign against it, and any other unit after a space. */
export function formatAmount(amount: number, unit = ''): string {
  const number = amount.toLocaleString(undefined, { maximumFractionDigits: 10 });
  if (/^\p{Sc}$/u.test(unit)) return unit + number;
  return unit === '%' ? number + unit : `${number} ${unit}`.trim();
}

export function formatTime(date: Date): string {
  return timeOfDay.format(date);
}

export function formatDate(date: Date, now = new Date()): string {
  return (date.getFullYear() === now.getFullYear() ? dayThisYear : dayOtherYear).format(date);
}

/** Calendar days, so that a change of the clocks does not shift them. */
export function daysFromToday(date: Date, now = new Date()): number {
  const dayNumber = (of: Date): number => Date.UTC(of.getFullYear(), of.getMonth(), of.getDate()) / DAY_MS;
  return dayNumber(date) - dayNumber(now);
}

export function formatDay(date: Date, now = new Date()): string {
  const days = daysFromToday(date, now);
  return days === 0 ? 'Today' : days === -1 ? 'Yesterday' : formatDate(date, now);
}

/** YYYY-MM-DD as that day here. `new Date` alone reads it as UTC, which is the day before in America. */
export function dateFromDue(due: string): Date {
  return new Date(`${due}T12:00`);
}

export function languageName(code: string): string {
  try {
    return languageNames.of(code) ?? code;
  } catch {
    return code;
  }
}
