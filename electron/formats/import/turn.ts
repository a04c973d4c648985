import type { Fact } from '../../contract/facts';
import type { Segment } from '../../contract/meeting';

/** A turn as a file gives it. Whatever is missing is filled in afterwards. */
export type ImportedTurn = Pick<Segment, 'text'> & Partial<Segment>;

export interface ParsedTranscript {
  turns: ImportedTurn[];
  id?: string;
  title?: string;
  duration?: number;
  /** As the file has it. */
  date?: string;
  startedAt?: string;
  timeZone?: string;
  /** These two come only from Earmark's own JSON. */
  typedNotes?: string;
  facts?: Fact[];
}

/** The file is a transcript gone wrong. The message completes "FILE cannot be read: …". */
export class MalformedTranscript extends Error {}

export function tooLarge(limit: number, things: string): Error {
  return new MalformedTranscript(
    `it has more than ${limit.toLocaleString('en-US')} ${things}, which is the limit. Split it into shorter meetings.`,
  );
}

export const CLOCK = '(?:\\d{1,3}:)?\\d{1,3}:\\d{1,2}(?:[.,]\\d{1,6})?';

/** "1:02:03,5" or "02:03.500". */
export function secondsOf(clock: string): number {
  const seconds = clock.split(':').reduce((sum, part) => sum * 60 + Number(part.replace(',', '.')), 0);
  return Math.round(seconds * 1000) / 1000;
}

const LABEL =
  /^[*_]{0,2}(?:\[(?<bracketed>[^\]\n]{1,60})\][:]?|(?<name>[\p{L}][^:：\n"!?*]{0,59}?)[*_]{0,2} ?[:：](?!\/\/|\d\d\b))[*_]{0,2}[ \t]*/u;
const NOT_A_NAME =
  /^(?:action(?: items?| points?)?|to ?-?do|decisions?|notes?|(?:open )?questions?|agenda|next(?: steps?| item| thing)?|date|time|title|subject|summary|topic|attendees|present|location|reminder|update|correction|deadline|budget|total|first|second|third|finally|also|so|okay|ok|item \d+|music|laughter|applause|inaudible|silence|blank_audio|crosstalk)$/i;
const PARTICLE = /^(?:de|del|der|den|van|von|da|di|du|la|le|al|el|bin|of|the|and|\W+)$/;

export function looksLikeName(text: string): boolean {
  const words = text
    .replace(/\([^)]*\)/g, '')
    .trim()
    .split(/\s+/);
  if (
    NOT_A_NAME.test(text.trim()) ||
    words.length > 5 ||
    /\p{Ll}{3}\.(?: |$)/u.test(text.replace(/\b(?:Prof|Mrs)\./, ''))
  )
    return false;
  return (
    words.length === 1 ||
    /^speaker \w+$/i.test(text) ||
    words.every((word) => !/^\p{Ll}/u.test(word) || PARTICLE.test(word) || word.startsWith('iP'))
  );
}

/** Splits "Ann Lee: Hello", as Zoom and most people write it, into who and what. */
export function splitSpeaker(line: string): { speaker?: string; text: string } {
  const match = LABEL.exec(line);
  const speaker = (match?.groups?.name ?? match?.groups?.bracketed)?.trim();
  return match && speaker && looksLikeName(speaker)
    ? { speaker, text: line.slice(match[0].length) }
    : { text: line };
}
