import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { openMemoryStore } from '../../electron/store/store';
import { corpusMeetings, readQuizzes, takeQuizzes } from '../bench/answers/score';
import { commandLine } from '../support/command';
import { segmentsOf } from '../support/facts-service';
import { startLibrary } from '../support/library';
import { needCorpus } from '../support/needs';
import { scratchFolder } from '../support/scratch';

const library = startLibrary();
afterAll(() => library.close());
const { hold, ask, store } = library;

const LINES = [
  'Priya: The launch is on April 14th.',
  'Lena: That is the same week as the audit.',
  "Priya: Let's move the launch to April 21st then.",
  'Priya: Lena, can you write the incident report by Friday?',
  'Lena: Sure.',
  'Tom: The hosting bill came to forty two thousand dollars.',
  'Tom: Do we know whether legal has signed off on the terms?',
  'Priya: No idea, honestly.',
  "Tom: I'll order the new laptops tomorrow.",
];

describe('with no language model', () => {
  test("the corpus's questions are all answered rightly", async (context) => {
    needCorpus(context, 'facts/everyday');
    const results = await takeQuizzes(library, corpusMeetings('everyday'));
    expect(results).toHaveLength(9);
    expect(results.filter(({ right }) => !right)).toEqual([]);
  });

  test('most of the tuning questions are answered rightly, and every quote was said', async () => {
    const results = await takeQuizzes(library, readQuizzes('tuning.txt'));
    for (const some of [results, results.filter(({ answer }) => answer === null)])
      expect(some.filter(({ right }) => right).length / some.length).toBeGreaterThanOrEqual(0.85);
    for (const { given } of results.filter((result) => result.given.found)) {
      expect(given.evidence.length, given.answer).toBeGreaterThan(0);
      for (const { meeting, segment, quote } of given.evidence)
        expect(store.getMeeting(meeting).segments.find(({ id }) => id === segment)!.text).toContain(quote);
    }
  });

  test('an answer is the current fact, with where it was said', async () => {
    const id = await hold(LINES);
    const { answer, pieces, evidence } = await ask(id, 'when is the launch');
    expect([answer, pieces]).toEqual(['Move the launch to April 21st.', [answer]]);
    const { start, text } = store.getMeeting(id).segments[2]!;
    expect(evidence).toMatchObject([
      { meeting: id, segment: 's2', quote: text, time: start, speaker: 'Priya', title: 'Sync' },
    ]);
    expect((await ask(id, 'Is the launch on April 14th?')).answer).toBe(answer);
    expect(await ask(id, 'Who won the raffle?')).toMatchObject({
      answer: 'The meeting does not say.',
      found: false,
      evidence: [],
    });
    expect(await ask(id, 'Has legal signed off?')).toMatchObject({
      answer: expect.stringContaining('left open'),
      found: false,
    });
  });

  test('follow-ups lean on their own conversation only', async () => {
    const id = await hold(LINES);
    expect((await ask(id, 'Who is writing the report?', 'a')).answer).toBe(
      'Lena will write the incident report by Friday.',
    );
    expect((await ask(id, 'Who is buying the laptops?', 'b')).answer).toMatch(/^Tom/);
    expect((await ask(id, 'And when is it due?', 'a')).answer).toContain('Friday 13 March');
    expect((await ask(id, 'And when is it due?', 'b')).answer).toContain('Wednesday 11 March');
    expect((await ask(id, 'And when is it due?', 'c')).found).toBe(false);
  });

  test("lists follow the user's ticks and corrections", async () => {
    const id = await hold(LINES);
    expect((await ask(id, 'What are the open actions?')).answer).toMatch(
      /^There are 2 open actions\. Lena.*Tom/,
    );
    const [report, laptops] = store.getMeeting(id).facts.filter(({ kind }) => kind === 'action');
    await library.facts.handlers.editFact({ meeting: id, id: laptops!.id, changes: { status: 'done' } });
    await library.facts.handlers.editFact({ meeting: id, id: report!.id, changes: { owner: 'Sam' } });
    expect((await ask(id, 'What are the open actions?')).answer).toBe(
      'Sam will write the incident report by Friday.',
    );
    await library.facts.handlers.editFact({
      meeting: id,
      id: report!.id,
      changes: { text: 'Den Bericht bis Freitag schreiben' },
    });
    expect((await ask(id, 'What are the open actions?')).answer).toBe(
      'Sam: Den Bericht bis Freitag schreiben.',
    );
    expect(await ask(id, 'What does Tom have to do?')).toMatchObject({
      answer: 'I found no open actions for Tom.',
      found: false,
    });
  });

  test('during a meeting it knows the last line, and "what did I miss?" goes on from the last time', async () => {
    const meeting = store.createMeeting({
      title: 'Live',
      startedAt: '2026-03-10T09:00:00Z',
      timeZone: 'UTC',
    });
    const live = library.facts.open(meeting);
    const say = (line: string, start: number) => {
      const segment = { ...segmentsOf([line], `at${start}`)[0]!, start, end: start + 3 };
      store.saveSegment(meeting.id, segment);
      live.add(segment);
    };
    expect((await ask(meeting.id, 'What did I miss?')).found).toBe(false);
    say('Ann: The audit is on the 9th of May.', 10);
    say("Ben: I'll book the hall by Friday.", 900);
    const first = await ask(meeting.id, 'what did I miss', 'live');
    expect(first.answer).toMatch(/^In the last 5 minutes: Ben.*hall/);
    expect(first.answer).not.toContain('audit');
    say('Ann: The deposit is three hundred pounds.', 960);
    expect((await ask(meeting.id, 'How much is the deposit?')).answer).toContain('£300');
    expect((await ask(meeting.id, 'What did I miss?', 'live')).answer).toMatch(
      /^Since you last asked: [^.]*deposit[^.]*\.”?$/,
    );
    await live.finish();
  });

  test('over the library, the later meeting has the current word, and a deleted one has none', async () => {
    const own = startLibrary();
    onTestFinished(() => own.close());
    expect((await own.ask(null, 'When is the fair?')).answer).toBe('The meetings do not say.');
    const later = await own.hold(
      ['Ann: The spring fair is on the 16th of May.'],
      'March committee',
      '2026-03-10',
    );
    await own.hold(
      ['Ann: The spring fair is on the 9th of May.', "Ben: I'll hire the marquee."],
      'First plans',
      '2026-01-13',
    );
    for (let week = 1; week <= 8; week++)
      await own.hold([`Cy: I'll water plot ${week} tomorrow.`], 'Garden', `2026-04-0${week}`);
    expect((await own.ask(null, 'When is the fair?')).answer).toMatch(
      /16th of May.*“March committee”, on Tuesday 10 March/,
    );
    expect((await own.ask(null, 'Who is getting the marquee?')).answer).toMatch(/^Ben/);
    expect((await own.ask(null, 'What does Ben have to do?')).answer).toMatch(/^Ben will hire the marquee/);
    expect((await own.ask(null, 'What are the open actions?')).answer).toMatch(/^There are 9 open actions/);
    await own.store.deleteMeeting(later);
    expect((await own.ask(null, 'When is the fair?')).answer).toContain('9th of May');
  });

  test('with a facts worker that cannot start, words alone answer, and the answer says so', async () => {
    const own = startLibrary(openMemoryStore(), () => {
      throw new Error('No process could be started.');
    });
    onTestFinished(() => own.close());
    const { id } = own.store.createMeeting({ title: 'Sync' });
    own.store.replaceSegments(id, segmentsOf(LINES));
    expect(await own.ask(id, 'How much was the hosting bill?')).toMatchObject({
      answer: expect.stringContaining('$42,000'),
      warning: expect.stringContaining('words alone'),
    });
  });

  test('odd questions get a plain reply or a plain refusal', async () => {
    const id = await hold(LINES);
    for (const text of [
      '🙂',
      '???',
      'constructor',
      '" OR * zorb(',
      'when is the (a+)+$ [',
      '会議はいつですか',
      'what '.repeat(200),
    ])
      for (const meeting of [id, null]) expect((await ask(meeting, text)).found, text).toBe(false);
    await expect(ask(id, ' ')).rejects.toThrow('empty');
    await expect(ask(id, 'a'.repeat(1001))).rejects.toThrow('1000 characters');
    await expect(ask('nope', 'When?')).rejects.toThrow('no meeting "nope"');
  });
});

test('earmark ask answers from a transcript, and refuses wrong usage', async () => {
  const { run, json } = commandLine();
  const path = join(scratchFolder(), 'sync.txt');
  writeFileSync(path, LINES.join('\r\n'));
  expect(
    await json('ask', 'When is the report due?', '--transcript', path, '--date', '2026-03-10'),
  ).toMatchObject({
    answer: 'Lena will write the incident report by Friday. That is Friday 13 March.',
    found: true,
    evidence: [
      { segment: expect.any(String), quote: expect.stringContaining('incident report') },
      { quote: 'Sure.' },
    ],
  });
  const { stdout, code } = await run('ask', 'How much was hosting?', '--transcript', path);
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/^The hosting bill came to \$42,000\.\n {2}\[\d+:\d\d\] Tom: “The hosting/),
  ]);
  expect((await run('ask', 'Who?')).code).toBe(2);
  expect((await run('ask', ' ', '--all')).code).toBe(2);
  expect(await run('ask', 'Who?', '--meeting', 'nope')).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('no meeting "nope"'),
  });
});
