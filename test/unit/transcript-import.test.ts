import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { TRANSCRIPT_LIMITS } from '../../electron/contract/limits';
import { parseTranscript } from '../../electron/formats/import';

const FIRST = 'It’s €40 & rising: sorry.';
const SECOND = "I'll pay at 10:30.";
const TURNS = [
  { speaker: 'Zoë Hart', start: 1, end: 4, text: FIRST },
  { speaker: 'Ben', start: 65, end: 67, text: SECOND },
];

const TIMED = {
  'turns.json': JSON.stringify({ turns: TURNS }, null, 1),
  'list.json': JSON.stringify(TURNS),
  'plain.srt': `1\n00:00:01,000 --> 00:00:04,000\nZoë Hart: It’s <i>€40</i> & rising:\nsorry.\n\n2\n00:01:05,000 --> 00:01:07,000\nBen: ${SECOND}\n`,
  'cramped.srt': `1\n0:00:01.0-->0:00:04.0\nZoë Hart: ${FIRST}\n2\n0:01:05.0-->0:01:07.0\nBen: ${SECOND}`,
  'zoom.vtt': `WEBVTT\n\n1\n00:00:01.000 --> 00:00:04.000\nZoë Hart: ${FIRST}\n\n2\n00:01:05.000 --> 00:01:07.000\nBen: ${SECOND}\n`,
  'teams.vtt': `WEBVTT\n\nNOTE made by Teams\nover two lines\n\n3f2a/9-0\n00:01.000 --> 00:04.000 align:start\n<v Zo&#235; Hart>It’s €40 &amp; rising:\nsorry.</v>\n\n3f2a/10-0\n01:05.000 --> 01:07.000\n<v Ben>${SECOND}</v>\n`,
  'subtitles-named.txt': `00:00:01,000 --> 00:00:04,000\n[Zoë Hart] ${FIRST}\n\n00:01:05,000 --> 00:01:07,000\n[Ben] ${SECOND}\n`,
};
const UNTIMED = {
  'names.txt': `Zoë Hart: ${FIRST}\n\nBen: ${SECOND}\n`,
  'clock.txt': `[00:01] Zoë Hart: ${FIRST}\n[01:05] Ben: ${SECOND}\n`,
  'headings.txt': `Zoë Hart   0:01\n${FIRST}\n\nBen   1:05\n${SECOND}\n`,
  'notes.md': `**Zoë Hart:** ${FIRST}\n**Ben** (1:05): ${SECOND}\n`,
};

const parse = (text: string, name = 'a.txt') => parseTranscript(Buffer.from(text), name);
const savings = (text: string) =>
  ['\n', '\r\n', '\r'].flatMap((lineEnd) =>
    ['utf-8', 'utf-16le', 'utf-16be', 'windows-1252'].flatMap((encoding) =>
      [true, false].map((addBOM) => iconv.encode(text.replaceAll('\n', lineEnd), encoding, { addBOM })),
    ),
  );

describe('in every encoding and line end', () => {
  test.each(Object.entries(TIMED))('%s', (name, text) => {
    for (const bytes of savings(text)) expect(parseTranscript(bytes, name).segments).toMatchObject(TURNS);
  });

  test.each(Object.entries(UNTIMED))('%s', (name, text) => {
    const expected = TURNS.map(({ speaker, text: said }) => ({ speaker, text: said }));
    for (const bytes of savings(text)) expect(parseTranscript(bytes, name).segments).toMatchObject(expected);
  });
});

test('a file that is part UTF-8 and part Windows-1252, with terminal colours, reads like a clean one', () => {
  const bytes = Buffer.concat([
    iconv.encode('Zoë: ', 'windows-1252'),
    Buffer.from(`\x1b[32m${FIRST}\x1b[0m`),
  ]);
  expect(parseTranscript(bytes, 'a.txt').segments).toMatchObject([{ speaker: 'Zoë', text: FIRST }]);
});

test('a label that is no name stays in the text', () => {
  const lines = [
    'Action item: call the bank.',
    'The plan is this: we wait.',
    'See https://example.org for more.',
  ];
  expect(parse(lines.join('\n')).segments).toMatchObject(lines.map((text) => ({ speaker: null, text })));
});

test('a cue that is only a number is speech', () => {
  const { segments } = parse(
    '1\n00:00:01,000 --> 00:00:02,000\n42\n\n2\n00:00:03,000 --> 00:00:04,000\nYes.\n',
  );
  expect(segments.map(({ text }) => text)).toEqual(['42', 'Yes.']);
});

test('a Meeting keeps its ids and its day, and turns keep their order whatever their times', () => {
  const segments = [
    {
      id: 'b',
      channel: 'system',
      speaker: null,
      start: 9,
      end: 10,
      text: 'Later.',
      words: [],
      model: 'whisper-base',
    },
    { id: 'a', channel: 'microphone', speaker: null, start: 2, end: 3, text: '', words: [], model: null },
  ];
  const meeting = {
    id: 'm',
    startedAt: '2026-03-10T23:00:00.000Z',
    timeZone: 'Asia/Tokyo',
    duration: 30,
    segments,
  };
  expect(parse(JSON.stringify(meeting))).toMatchObject(meeting);
  const doubled = parse(JSON.stringify({ segments: [segments[0], segments[0]] }));
  expect(doubled.segments.map(({ id }) => id)).toEqual(['s1', 's2']);
});

test.each([
  ['', 'a.json'],
  [' \n\n', 'a.srt'],
  ['WEBVTT\n', 'a.vtt'],
  ['{"turns": []}', 'a.json'],
])('%j is an empty meeting', (text, name) => {
  expect(parse(text, name)).toMatchObject({ segments: [], duration: 0 });
});

test.each([
  ['cut.json', '{"turns": [{"text": "Hel', /not valid JSON/],
  ['other.json', '{"name": "x"}', /no list of "turns"/],
  ['null.json', 'null', /no list of "turns"/],
  ['number.json', '{"turns": [{"text": "a"}, {"text": 5}]}', /"text" of turn 2 should be text/],
  ['time.json', '{"turns": [{"text": "a", "start": "soon"}]}', /"start" of turn 1 should be a number/],
  ['two.json', '{"turns": []}\n{"turns": []}', /more than one/],
  [
    'times.srt',
    '1\n00:00:01,000 --> 00:00:02,000\nHi\n\n2\n00:00:xx --> 00:00:04,000\nHo',
    /line 6 should have two times/,
  ],
  ['prose.srt', 'Hello there.', /no line of times/],
  ['sound.wav', 'RIFF\x24\x08\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0', /not a text file.*earmark transcribe/],
  ['long.txt', 'word '.repeat(TRANSCRIPT_LIMITS.characters / 4), /more than 600,000 characters/],
  ['many.txt', 'A: hi\n'.repeat(TRANSCRIPT_LIMITS.turns + 1), /more than 15,000 turns/],
  ['huge.txt', 'a'.repeat(TRANSCRIPT_LIMITS.bytes + 1), /more than 20 MB/],
])('%s is refused with its cause', (name, text, cause) => {
  expect(() => parse(text, name)).toThrow(cause);
});
