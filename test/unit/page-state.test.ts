import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { EngineClient } from '../../electron/contract/commands';
import type { EngineEvent } from '../../electron/contract/events';
import type { Fact } from '../../electron/contract/facts';
import type { Segment } from '../../electron/contract/meeting';
import { dateFromDue, daysFromToday, formatClock, formatDuration } from '../../renderer/controls/format';
import { DisconnectedError } from '../../renderer/engine/socket-bridge';
import { groupFacts } from '../../renderer/facts/groups';
import { applyEvent, type LiveMeeting } from '../../renderer/meeting/live-meeting';
import { Uplink } from '../../renderer/recording/uplink';
import { quoteRuns } from '../../renderer/transcript/quote-runs';

describe('a meeting in the page', () => {
  const empty = { id: 'm', segments: [], interims: [], facts: [] } as unknown as LiveMeeting;
  const said = (id: string, start: number, text: string, final = true, meeting = 'm'): EngineEvent => ({
    type: 'segment',
    meeting,
    final,
    segment: { id, start, text } as Segment,
  });
  const after = (...events: EngineEvent[]) => {
    const { segments, interims } = events.reduce(applyEvent, empty);
    return [segments, interims].map((lines) => lines.map(({ text }) => text));
  };

  test('a final replaces its interim, and a late interim does not bring it back', () => {
    expect(after(said('a', 0, 'we', false), said('a', 0, 'we go', false))).toEqual([[], ['we go']]);
    expect(after(said('a', 0, 'we', false), said('a', 0, 'We go.'), said('a', 0, 'we', false))).toEqual([
      ['We go.'],
      [],
    ]);
  });

  test('an empty final withdraws the line', () => {
    expect(after(said('a', 0, 'um', false), said('a', 0, ''), said('b', 1, 'Hm.'), said('b', 1, ''))).toEqual(
      [[], []],
    );
  });

  test('lines stand in time order, once each, and only in their own meeting', () => {
    const events = [
      said('b', 9, 'Late.'),
      said('a', 2, 'Retried.'),
      said('c', 5, 'Elsewhere.', true, 'other'),
    ];
    expect(after(...events, ...events)).toEqual([['Retried.', 'Late.'], []]);
  });
});

describe('facts by kind', () => {
  const fact = (id: string, fields: Partial<Fact> = {}) =>
    ({ id, kind: 'action', status: 'open', ...fields }) as Fact;
  const outline = (...facts: Fact[]) =>
    groupFacts(facts).flatMap(({ kind, entries }) =>
      entries.map((entry) => `${kind} ${[entry.fact, ...entry.earlier].map(({ id }) => id).join('<')}`),
    );
  const first = fact('a', { status: 'superseded', kind: 'date' });

  test('a chain of changes stands under its newest fact', () => {
    const second = fact('b', { status: 'superseded', supersedes: 'a' });
    expect(outline(first, second, fact('c', { supersedes: 'b' }), fact('d', { kind: 'decision' }))).toEqual([
      'decision d',
      'action c<b<a',
    ]);
  });

  test('a superseded fact stays in view when its successor is dismissed', () => {
    expect(outline(first, fact('b', { supersedes: 'a', status: 'dismissed' }))).toEqual(['date a']);
  });

  test('a fact that the user reopened stands by itself', () => {
    expect(outline(fact('a'), fact('b', { supersedes: 'a' }))).toEqual(['action a', 'action b']);
  });
});

describe('quotes in a line', () => {
  test('the picked quote wins where two overlap', () => {
    expect(quoteRuns('pay 40 euros now', ['pay 40', 'absent'], ['40 euros'])).toEqual([
      { text: 'pay ', mark: 'quoted' },
      { text: '40 euros', mark: 'shown' },
      { text: ' now', mark: 'none' },
    ]);
  });

  test('marking never changes the words', () => {
    const words = fc.string({ unit: fc.constantFrom('a', 'b', ' ', '😀', 'ש', '<') });
    const joinsUp = (text: string, quoted: string[], shown: string[]) =>
      quoteRuns(text, quoted, shown)
        .map((run) => run.text)
        .join('') === text;
    expect(fc.check(fc.property(words, fc.array(words), fc.array(words), joinsUp), { seed: 1 }).failed).toBe(
      false,
    );
  });
});

test('times and durations roll over cleanly', () => {
  expect([0, 59.9, 188, 3600, 14_399].map(formatClock)).toEqual([
    '00:00',
    '00:59',
    '03:08',
    '1:00:00',
    '3:59:59',
  ]);
  expect([4.2, 59.6, 3590, 5400].map(formatDuration)).toEqual(['4 s', '1 min', '1 h', '1 h 30 min']);
  expect(daysFromToday(dateFromDue('2027-03-29'), new Date(2027, 2, 27, 23, 59))).toBe(2);
});

test("the page's audio arrives whole and in order across a lost connection", async () => {
  const received: Buffer[] = [];
  let calls = 0;
  const call = async (_: string, { pcm }: { pcm: string }) => {
    if (++calls === 2) throw new DisconnectedError();
    received.push(Buffer.from(pcm, 'base64'));
  };
  const uplink = new Uplink({ call } as unknown as EngineClient);
  const samples = Int16Array.from({ length: 1000 }, (_, index) => index * 60 - 30_000);
  for (let start = 0; start < samples.length; start += 10) {
    if (start === 500) uplink.open();
    uplink.push(samples.subarray(start, start + 10), 48_000);
  }
  await uplink.flush();
  expect(Buffer.concat(received)).toEqual(Buffer.from(samples.buffer));
});
