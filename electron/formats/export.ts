import { FACT_KINDS, type Fact, type FactKind } from '../contract/facts';
import type { TextFormat } from '../contract/library';
import type { Meeting, Segment } from '../contract/meeting';

/** `summary` is the language model's, a line for each point. */
export type Exportable = Meeting & { summary?: string[] };

export interface ExportedFile {
  bytes: Uint8Array;
  /** What the file lacks, and why. */
  warning?: string;
}

/** A part of the notes: a list, or text whose line ends are kept. */
export interface Section {
  heading: string;
  lines: string[];
  isList: boolean;
}

const HEADINGS: Record<FactKind, string> = {
  decision: 'Decisions',
  action: 'Actions',
  question: 'Questions',
  date: 'Dates',
  figure: 'Figures',
  statement: 'Statements',
};

/** A line end would break a cue or a list, and a control character could drive a terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim();
}

function cueTime(seconds: number, separator: string): string {
  const ms = Math.round(seconds * 1000);
  const hours = String(Math.floor(ms / 3_600_000)).padStart(2, '0');
  return `${hours}:${new Date(ms).toISOString().slice(14, 23).replace('.', separator)}`;
}

/** 03:10, or 1:03:10 from the first hour on. */
export function clockTime(seconds: number): string {
  return cueTime(seconds, '.')
    .slice(0, -4)
    .replace(/^00:|^0/, '');
}

function spoken({ speaker, text }: Segment): string {
  return oneLine(speaker ? `${speaker}: ${text}` : text);
}

export function segmentLine(segment: Segment): string {
  return `[${clockTime(segment.start)}] ${spoken(segment)}`;
}

export function factLine({ text, owner, due, status }: Fact): string {
  const details = [owner, due && `due ${due}`, status !== 'open' && status].filter(Boolean).join(', ');
  return oneLine(details ? `${text} (${details})` : text);
}

/** Each kind that has facts, with a line for each and the time of its first quote. */
function factSections(meeting: Meeting): Section[] {
  const starts = new Map(meeting.segments.map(({ id, start }) => [id, start]));
  const line = (fact: Fact): string => {
    const start = starts.get(fact.evidence[0]?.segment ?? '');
    return start === undefined ? factLine(fact) : `${factLine(fact)} at ${clockTime(start)}`;
  };
  return FACT_KINDS.map((kind) => ({
    heading: HEADINGS[kind],
    lines: meeting.facts.filter((fact) => fact.kind === kind && fact.status !== 'dismissed').map(line),
    isList: true,
  })).filter(({ lines }) => lines.length > 0);
}

/** All that a document has before the transcript. */
export function noteSections(meeting: Exportable): Section[] {
  const typed = meeting.typedNotes?.replace(/^\s*\n/, '').trimEnd();
  const lines = typed ? typed.replace(/(?![\t\r\n])\p{Cc}/gu, ' ').split(/\r\n|[\r\n\u2028\u2029]/) : [];
  return [
    { heading: 'Summary', lines: meeting.summary?.map(oneLine) ?? [], isList: true },
    { heading: 'Notes', lines, isList: false },
    ...factSections(meeting),
  ].filter((section) => section.lines.length > 0);
}

/** When it began, by the clocks of the meeting itself, and how long it took. */
export function dateLine({ startedAt, timeZone, duration }: Meeting): string {
  const style = { dateStyle: 'full', timeStyle: 'short', timeZone } as const;
  return `${new Intl.DateTimeFormat('en-GB', style).format(new Date(startedAt))} · ${clockTime(duration)} long`;
}

function paragraphs(blocks: string[]): string {
  const text = blocks.filter(Boolean).join('\n\n');
  return text && `${text}\n`;
}

export function sectionsAsText(sections: Section[]): string {
  return paragraphs(
    sections.map(({ heading, lines, isList }) => [heading, ...lines].join(isList ? '\n  - ' : '\n')),
  );
}

/** Empty when the meeting has no facts. */
export function factsAsText(meeting: Meeting): string {
  return sectionsAsText(factSections(meeting));
}

function asText(meeting: Exportable): string {
  return paragraphs([
    meeting.segments.map(segmentLine).join('\n'),
    sectionsAsText(noteSections(meeting)).trimEnd(),
  ]);
}

function asMarkdown(meeting: Exportable): string {
  const escape = (text: string): string => text.replace(/[\\`*_[\]<>&#|~]|^[-+=]|[.)](?<=^\d+.)/g, '\\$&');
  // An indent would make code of a line, and a line end needs two spaces before it.
  const typed = (line: string): string =>
    escape(line.trimEnd()).replace(/^[ \t]+/, (indent) =>
      '&nbsp;'.repeat(indent.replaceAll('\t', '    ').length),
    );
  return paragraphs([
    `# ${escape(oneLine(meeting.title))}`,
    ...noteSections(meeting).flatMap(({ heading, lines, isList }) => [
      `## ${heading}`,
      isList
        ? lines.map((line) => `- ${escape(line)}`).join('\n')
        : lines
            .map(typed)
            .join('\n')
            .replace(/(?<=[^\n])\n(?=[^\n])/g, '  \n'),
    ]),
    '## Transcript',
    ...meeting.segments.map((segment) => `**${clockTime(segment.start)}** ${escape(spoken(segment))}`),
  ]);
}

/** Players drop a cue that does not end after it starts. */
function cueTimes({ start, end }: Segment, separator: string): string {
  return `${cueTime(start, separator)} --> ${cueTime(Math.max(end, start + 0.001), separator)}`;
}

function asSrt({ segments }: Meeting): string {
  // SRT has no escapes. An invisible word joiner keeps a player from taking "<b>" or "{\an8}" for markup.
  const text = (segment: Segment): string =>
    spoken(segment)
      .replaceAll('-->', '→')
      .replace(/<(?=\/?[a-z])|\{(?=\\|[a-z]:)|&(?=#?\w{1,32};)/gi, '$&\u2060');
  return segments
    .map((segment, index) => `${index + 1}\n${cueTimes(segment, ',')}\n${text(segment)}\n\n`)
    .join('');
}

function asVtt({ segments }: Meeting): string {
  const escape = (text: string): string =>
    oneLine(text)
      .replaceAll('&', '&amp;')
      .replaceAll('<', '&lt;')
      .replaceAll('>', '&gt;')
      .replaceAll('{\\', '&#123;\\');
  const voice = ({ speaker }: Segment): string => (speaker ? `<v ${escape(speaker)}>` : '');
  return `WEBVTT\n\n${segments.map((each) => `${cueTimes(each, '.')}\n${voice(each)}${escape(each.text)}\n\n`).join('')}`;
}

/** JSON is one line. */
export function exportMeeting(meeting: Exportable, format: TextFormat): string {
  if (format === 'json') return `${JSON.stringify(meeting)}\n`;
  return { text: asText, md: asMarkdown, srt: asSrt, vtt: asVtt }[format](meeting);
}
