import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TEXT_FORMATS } from '../../../electron/contract/library';
import type { Meeting, Segment } from '../../../electron/contract/meeting';
import { whenOf } from '../../../electron/facts/transcript';
import { exportMeeting } from '../../../electron/formats/export';
import { parseTranscript } from '../../../electron/formats/import';
import { openMemoryStore } from '../../../electron/store/store';
import { altered, mangled, orRefused, runs } from '../../support/fuzz';

function meetingOf(turns: { speaker: string; text: string; ms: number }[]): Meeting {
  let clockMs = 0;
  const segments = turns.map(({ speaker, text, ms }, at): Segment => {
    const [start, end] = [clockMs / 1000, (clockMs += ms) / 1000];
    const words = [{ text, start, end }];
    return { id: `s${at}`, channel: 'file', speaker, start, end, text, words, model: null };
  });
  const when = { startedAt: '2026-03-10T09:00:00.000Z', timeZone: 'UTC', duration: clockMs / 1000 };
  return { ...when, id: 'm', title: 'Sync', state: 'finished', segments, facts: [], failedSpans: [] };
}

const SAMPLE = meetingOf([
  { speaker: 'Zoë', text: 'We ship on Friday.', ms: 2500 },
  { speaker: 'Ann Lee', text: 'It costs €40 <net>.', ms: 3_600_000 },
]);

test.for(['json', 'srt', 'vtt'] as const)('any meeting comes back from %s, in UTF-8 or UTF-16', (format) => {
  const word = fc.constantFrom(
    'ship',
    'Zoë',
    '会议',
    '42',
    '<b>',
    '&amp;',
    '"no"',
    'NOTE',
    '{\\an8}',
    '🙂',
    '1:02',
  );
  const turn = fc.record({
    speaker: fc.constantFrom('Ann Lee', 'Zoë', 'Speaker 2'),
    text: fc.array(word, { minLength: 1 }).map((words) => words.join(' ')),
    ms: fc.integer({ min: 1, max: 4_000_000 }),
  });
  const encoding = fc.constantFrom<BufferEncoding>('utf8', 'utf16le');
  const essence = ({ speaker, text, start, end }: Segment) => ({ speaker, text, start, end });
  const property = fc.property(fc.array(turn, { minLength: 1 }), encoding, (turns, saved) => {
    const meeting = meetingOf(turns);
    const bytes = Buffer.from(`\uFEFF${exportMeeting(meeting, format).replaceAll('\n', '\r\n')}`, saved);
    expect(parseTranscript(bytes, `a.${format}`).segments.map(essence)).toEqual(
      meeting.segments.map(essence),
    );
  });
  fc.assert(property, runs(100));
});

test('any bytes are refused by name, or give a transcript that can be stored and exported', async () => {
  const token = fc.constantFrom(
    ...'WEBVTT|\n|\n\n|1|00:01.000|999:999:99,9| --> |<v A>|Ann: |[|]|(0:12)|\t|hi'.split('|'),
  );
  const files = fc.oneof(
    ...TEXT_FORMATS.map((format) => mangled(Buffer.from(exportMeeting(SAMPLE, format)))),
    { weight: 4, arbitrary: altered(SAMPLE).map((value) => Buffer.from(JSON.stringify(value))) },
    { weight: 3, arbitrary: fc.array(token, { size: 'medium' }).map((parts) => Buffer.from(parts.join(''))) },
    fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  );
  const store = openMemoryStore();
  const { id } = store.createMeeting({ title: 'Sync' });
  const property = fc.asyncProperty(
    files,
    fc.constantFrom('a.txt', 'a.srt', 'a.json'),
    async (bytes, name) => {
      const transcript = await orRefused(
        () => parseTranscript(bytes, name),
        /^a\.\w+ cannot be read: [^\n]+\.$/,
      );
      if (!transcript) return;
      const { segments, duration } = transcript;
      whenOf(transcript, '2026-03-10');
      expect(segments.every(({ start, end }) => start >= 0 && start <= end && end <= duration)).toBe(true);
      store.replaceSegments(id, segments);
      const stored = store.getMeeting(id);
      expect(stored.segments).toHaveLength(segments.filter(({ text }) => text).length);
      for (const format of TEXT_FORMATS) exportMeeting(stored, format);
    },
  );
  await fc.assert(property, runs(600));
  store.close();
});

test('an error does not quote the transcript', () => {
  for (const text of ['{"turns": [the merger is off]}', '{"turns": [\n{"text": "merger" "off"}]}'])
    expect(() => parseTranscript(Buffer.from(text), 'a.json')).toThrow(/^(?!.*merger).*not valid JSON/);
});
