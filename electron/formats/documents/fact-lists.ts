import { stringify } from 'csv-stringify/sync';
import ical from 'ical-generator';
import type { Fact } from '../../contract/facts';
import type { Meeting } from '../../contract/meeting';
import { clockTime, oneLine, type ExportedFile } from '../export';

const COLUMNS = ['kind', 'text', 'status', 'owner', 'due', 'amount', 'unit', 'time', 'speaker', 'quote'];
const DAY_MS = 86_400_000;

const quoteOf = ({ evidence }: Fact): string => evidence.map(({ quote }) => quote).join(' … ');

/** The byte-order mark tells Excel that this is UTF-8. A cell that would be a formula gets a "'" before it. */
export function asCsv({ facts, segments }: Meeting): ExportedFile {
  const lines = new Map(segments.map((segment) => [segment.id, segment]));
  const rows = facts
    .filter(({ status }) => status !== 'dismissed')
    .map((fact) => {
      const { kind, text, status, owner, due, amount, unit } = fact;
      const line = lines.get(fact.evidence[0]?.segment ?? '');
      // A spreadsheet reads 03:10 as hours and minutes.
      const time = line && `${line.start < 3600 ? '0:' : ''}${clockTime(line.start)}`;
      const cells = [kind, text, status, owner, due, amount, unit, time, line?.speaker, quoteOf(fact)];
      return cells.map((cell) => oneLine(String(cell ?? '')));
    });
  const options = { bom: true, escape_formulas: true, quoted: true, record_delimiter: 'windows' } as const;
  return { bytes: Buffer.from(stringify([COLUMNS, ...rows], options)) };
}

/** All-day events, since most calendars ignore to-dos. Their ids last, so a second import doubles nothing. */
export function asIcs(meeting: Meeting): ExportedFile {
  const calendar = ical({ prodId: { company: 'Earmark', product: 'Earmark', language: 'EN' } });
  const dated = meeting.facts.filter(({ due, status }) => due && status === 'open');
  for (const fact of dated) {
    const start = new Date(fact.due!);
    calendar.createEvent({
      id: `${meeting.id}-${encodeURIComponent(fact.id)}@earmark`,
      allDay: true,
      start,
      end: new Date(start.getTime() + DAY_MS),
      summary: oneLine(fact.owner ? `${fact.owner}: ${fact.text}` : fact.text),
      description: `“${oneLine(quoteOf(fact))}”\nFrom ${oneLine(meeting.title)}`,
    });
  }
  const bytes = Buffer.from(`${calendar.toString()}\r\n`);
  return dated.length > 0
    ? { bytes }
    : { bytes, warning: 'This meeting has no open dates, so the calendar is empty.' };
}
