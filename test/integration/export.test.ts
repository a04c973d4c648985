import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeHTML } from 'entities';
import ICAL from 'ical.js';
import mammoth from 'mammoth';
import { marked } from 'marked';
import Papa from 'papaparse';
import { extractText } from 'unpdf';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebVTTParser } from 'webvtt-parser';
import type { ExportFormat } from '../../electron/contract/library';
import { exportFile, fileNameOf } from '../../electron/engine/exports';
import type { Exportable } from '../../electron/formats/export';
import { richNotes } from '../../electron/formats/rich-notes';
import { nodeLauncher } from '../../electron/workers/launcher';
import { PLANNING, storeMeeting } from '../e2e/support/meetings';
import { commandLine } from '../support/command';
import { DIST, need, needProgram } from '../support/needs';
import { scratchFolder } from '../support/scratch';

const MARKUP = '<b>R&D</b> <img src=x> *now* [a](b) `c` {\\an8} &amp;';
const SAID = [MARKUP, 'Zażółć gęślą jaźń, привет, καλημέρα.', '=1+1, "quoted"; and \\ more'];
const TYPED = '# Ask <Imani>\n    - about *money*\n\n1. last\n===';

function meetingOf(lines: string[]): Exportable {
  const fact = {
    confidence: 1,
    source: 'instant',
    status: 'open',
    evidence: [{ segment: 's2', quote: SAID[2]! }],
  } as const;
  return {
    id: 'm',
    title: 'Q1: <plans> / Zoë',
    startedAt: '2026-03-09T23:30:00.000Z',
    timeZone: 'Europe/Berlin',
    duration: 4000,
    state: 'finished',
    failedSpans: [],
    typedNotes: TYPED,
    summary: ['It was <short>.'],
    segments: lines.map((text, at) => {
      const start = at * 1850.5;
      return {
        id: `s${at}`,
        channel: 'file',
        speaker: 'Zoë',
        start,
        end: start + 2,
        text,
        words: [],
        model: null,
      };
    }),
    facts: [
      {
        ...fact,
        id: 'a',
        kind: 'action',
        text: `Send, then; ${'会議'.repeat(30)}`,
        owner: '@Zoë',
        due: '2026-12-31',
      },
      { ...fact, id: 'b', kind: 'figure', text: '=HYPERLINK("x")', amount: -5, unit: '+%' },
      { ...fact, id: 'c', kind: 'date', text: 'Moved', due: '2026-04-01', status: 'superseded' },
      { ...fact, id: 'd', kind: 'decision', text: 'Wrong', status: 'dismissed' },
    ].map((each) => ({ ...each, evidence: [...each.evidence] })),
  } as Exportable;
}

const MEETING = meetingOf(SAID);
const file = (format: ExportFormat, meeting = MEETING) => exportFile(nodeLauncher(DIST), meeting, format);
const textOf = async (format: ExportFormat) => Buffer.from((await file(format)).bytes).toString();
const tagsOf = (html: string) => [...new Set(html.match(/(?<=<)\w+/g))].sort();
const shown = (html: string) =>
  decodeHTML(html.replace(/<br ?\/?>|<\/(p|li|h\d)>/g, '\n').replace(/<[^>]*>/g, '')).replaceAll(
    '\u00a0',
    ' ',
  );
const pdfText = async (bytes: Uint8Array) =>
  (await extractText(new Uint8Array(bytes), { mergePages: false })).text;

function expectAllOf(text: string, lines = SAID) {
  for (const line of [MEETING.title, ...lines, ...TYPED.split('\n'), 'It was <short>.', '=HYPERLINK("x")'])
    expect(text).toContain(line);
  expect(text).not.toContain('Wrong');
}

test('Markdown renders as the very text', async () => {
  const html = await marked(await textOf('md'));
  expect(tagsOf(html)).toEqual(['br', 'h1', 'h2', 'li', 'p', 'strong', 'ul']);
  expectAllOf(shown(html));
});

test('text and JSON hold everything', async () => {
  expectAllOf(MEETING.title + (await textOf('text')));
  expect(JSON.parse(await textOf('json'))).toEqual(MEETING);
});

test('the notes for the clipboard hold no markup of the meeting’s own', () => {
  const { html, text } = richNotes(MEETING);
  expect(tagsOf(html)).toEqual(['br', 'h1', 'h2', 'li', 'p', 'ul']);
  for (const copy of [shown(html), text]) expectAllOf(copy, ['10 March 2026']);
});

test('WebVTT passes the reference parser', async () => {
  const { cues, errors } = new WebVTTParser({ '&amp;': '&', '&lt;': '<', '&gt;': '>' }).parse(
    await textOf('vtt'),
  );
  expect(errors).toEqual([]);
  expect(
    cues.map((cue) => [cue.startTime, cue.tree.children[0].value, cue.tree.children[0].children[0].value]),
  ).toEqual(MEETING.segments.map(({ start, text }) => [start, 'Zoë', text]));
});

test('FFmpeg reads the SRT, and takes nothing in it for a style', async (context) => {
  const input = await textOf('srt');
  const ass = execFileSync(needProgram(context, 'ffmpeg'), '-v error -f srt -i - -f ass -'.split(' '), {
    input,
  });
  const cues = [...ass.toString().matchAll(/^Dialogue: 0,([^,]+),(?:[^,]*,){7}(.*)$/gm)];
  expect(cues.map(([, time, text]) => [time, text!.replaceAll('\u2060', '')])).toEqual(
    ['0:00:00.00', '0:30:50.50', '1:01:41.00'].map((time, at) => [time, `Zoë: ${SAID[at]}`]),
  );
});

test('Word gets the text as it is, in any script', async () => {
  const lines = [...SAID, 'سنرسل التقرير يوم Thursday 12.', '会議は木曜日です。'];
  const { bytes } = await file('docx', meetingOf([...lines, 'broken \ud800\uffff\x01 text']));
  const { value: html } = await mammoth.convertToHtml({ buffer: Buffer.from(bytes) });
  expect(tagsOf(html)).toEqual(['h1', 'li', 'p', 'strong', 'ul']);
  expectAllOf(shown(html), lines);
});

test('a PDF holds every line, over as many pages as it takes', async () => {
  const long = Array.from(
    { length: 100 },
    (_, at) => `Line ${at} ${'goes on and on, '.repeat(9)}to its end.`,
  );
  const meeting = { ...meetingOf([...SAID, ...long]), facts: MEETING.facts.slice(1) };
  const { bytes, warning } = await file('pdf', meeting);
  const pages = await pdfText(bytes);
  expect(warning).toBeUndefined();
  expect(pages.length).toBeGreaterThan(3);
  const text = pages.join('\n');
  expectAllOf(text.replace('- about', '    - about'));
  expect(text.match(/Line \d+/g)).toHaveLength(100);
  expect(text.match(/end\./g)).toHaveLength(100);
});

test('a PDF takes other scripts from the computer’s fonts, or names the letters that it lacks', async (context) => {
  const lines = ['会議は木曜日です。', 'שלום עולם', 'سنرسل التقرير يوم الخميس'];
  const meeting = meetingOf(lines);
  const fonts = needProgram(context, 'fc-list');
  need(
    context,
    ['ja', 'he', 'ar'].every((language) => execFileSync(fonts, [`:lang=${language}`]).length > 0),
    'fonts for Japanese, Hebrew and Arabic',
  );
  const { bytes, warning } = await file('pdf', meeting);
  expect(warning).toBeUndefined();
  const text = (await pdfText(bytes)).join('').normalize('NFKC');
  for (const line of lines) expect(text).toContain(line);

  vi.stubEnv('EARMARK_FONTS', scratchFolder());
  onTestFinished(() => void vi.unstubAllEnvs());
  expect((await file('pdf', meeting)).warning).toMatch(/in place of 会 議 .* no font.* Word/);
});

test('in the CSV no cell is a formula', async () => {
  const { data, errors } = Papa.parse(await textOf('csv'), { header: true, skipEmptyLines: true });
  expect(errors).toEqual([]);
  expect(data).toMatchObject([
    {
      kind: 'action',
      text: MEETING.facts[0]!.text,
      owner: "'@Zoë",
      due: '2026-12-31',
      time: '1:01:41',
      quote: `'${SAID[2]}`,
    },
    { kind: 'figure', text: `'=HYPERLINK("x")`, amount: "'-5", unit: "'+%" },
    { kind: 'date', status: 'superseded' },
  ]);
});

test.for(['Pacific/Kiritimati', 'America/Los_Angeles'])(
  'the calendar has each open date on its own day, in %s',
  async (zone) => {
    vi.stubEnv('TZ', zone);
    onTestFinished(() => void vi.unstubAllEnvs());
    const text = await textOf('ics');
    expect(Math.max(...text.split('\r\n').map((line) => Buffer.byteLength(line)))).toBeLessThanOrEqual(75);
    const events = new ICAL.Component(ICAL.parse(text))
      .getAllSubcomponents('vevent')
      .map((each) => new ICAL.Event(each));
    expect(
      events.map(({ summary, startDate, endDate, description }) => [
        summary,
        String(startDate),
        String(endDate),
        description,
      ]),
    ).toEqual([
      [`@Zoë: ${MEETING.facts[0]!.text}`, '2026-12-31', '2027-01-01', expect.stringContaining(SAID[2]!)],
    ]);
  },
);

test.for([
  ['Q1: <plans> / Zoë', 'Q1 plans Zoë.txt'],
  ['Meeting at 9:05', 'Meeting at 9.05.txt'],
  ['../..', 'Meeting.txt'],
  ['NUL', 'Meeting.txt'],
])('the title %s names the file %s', ([title, name]) => {
  expect(fileNameOf({ ...MEETING, title: title! }, 'text')).toBe(name);
});

test('the command takes the format from the name of the file', async () => {
  const { home, run } = commandLine();
  const id = storeMeeting(home, PLANNING);
  const out = join(scratchFolder(), 'notes.PDF');
  expect(await run('meetings', 'export', id, '--out', out)).toEqual({ code: 0, stdout: '', stderr: '' });
  expect((await pdfText(readFileSync(out)))[0]).toContain(PLANNING.lines[1]);
  expect((await run('meetings', 'export', id, '--format', 'ics')).stdout).toContain(
    'DTSTART;VALUE=DATE:20310313',
  );
  const refused = await run('meetings', 'export', id, '--out', join(out, 'inside.md'));
  expect([refused.code, refused.stderr]).toEqual([
    1,
    expect.stringMatching(/inside\.md .*Name another file/),
  ]);
});
