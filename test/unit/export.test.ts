import { expect, test } from 'vitest';
import type { Meeting } from '../../electron/contract/meeting';
import { exportMeeting } from '../../electron/formats/export';

const line = { channel: 'file' as const, words: [], model: null };
const fact = { evidence: [{ segment: 'b', quote: 'send' }], confidence: 1, source: 'instant' as const };
const MEETING: Meeting = {
  id: 'm',
  title: '#1 <sync>',
  startedAt: '2026-03-09T09:00:00.000Z',
  timeZone: 'UTC',
  duration: 4000,
  state: 'finished',
  failedSpans: [],
  segments: [
    { ...line, id: 'a', speaker: null, start: 59.9996, end: 59.9996, text: 'R&D <b>\n\n--> *now*\x1b' },
    { ...line, id: 'b', speaker: 'Zoë', start: 3725.5, end: 3727, text: "I'll send it." },
  ],
  facts: [
    { ...fact, id: 'f', kind: 'action', text: 'Send it.', status: 'open', owner: 'Zoë', due: '2026-03-13' },
    { ...fact, id: 'g', kind: 'decision', text: 'Wrong.', status: 'dismissed' },
  ],
};

test.for([
  [
    'text',
    "[01:00] R&D <b> --> *now*\n[1:02:05] Zoë: I'll send it.\n\nActions\n  - Send it. (Zoë, due 2026-03-13) at 1:02:05\n",
  ],
  [
    'srt',
    "1\n00:01:00,000 --> 00:01:00,001\nR&D <\u2060b> → *now*\n\n2\n01:02:05,500 --> 01:02:07,000\nZoë: I'll send it.\n\n",
  ],
  [
    'vtt',
    "WEBVTT\n\n00:01:00.000 --> 00:01:00.001\nR&amp;D &lt;b&gt; --&gt; *now*\n\n01:02:05.500 --> 01:02:07.000\n<v Zoë>I'll send it.\n\n",
  ],
  [
    'md',
    "# \\#1 \\<sync\\>\n\n## Actions\n\n- Send it. (Zoë, due 2026-03-13) at 1:02:05\n\n## Transcript\n\n**01:00** R\\&D \\<b\\> --\\> \\*now\\*\n\n**1:02:05** Zoë: I'll send it.\n",
  ],
] as const)('in %s, markup in a transcript stays text', ([format, expected]) => {
  expect(exportMeeting(MEETING, format)).toBe(expected);
});

test('a meeting with no speech prints nothing, or only a header', () => {
  const empty = { ...MEETING, segments: [], facts: [] };
  expect((['text', 'srt', 'vtt'] as const).map((format) => exportMeeting(empty, format))).toEqual([
    '',
    '',
    'WEBVTT\n\n',
  ]);
});
