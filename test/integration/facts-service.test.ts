import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import type { Meeting } from '../../electron/contract/meeting';
import { nodeLauncher } from '../../electron/workers/launcher';
import { segmentsOf, startFacts } from '../support/facts-service';
import { startHub } from '../support/hub';
import { DIST } from '../support/needs';
import { scratchFolder } from '../support/scratch';

const PROMISE = "Ann: I'll send the budget to the auditors by Wednesday.";
const CORRECTION = 'Ann: Actually, make it Thursday.';
const FIGURE = 'Ben: The grant is worth $12,000.';

test('a worker that dies is restarted with what was said before', async () => {
  const { open, facts, workers, warnings } = startFacts();
  const segments = segmentsOf([PROMISE, CORRECTION]);
  const live = open();
  live.say(segments.slice(0, 1));
  await vi.waitUntil(() => facts().length === 1, 120_000);
  workers[0].kill();
  live.say(segments.slice(1));
  await live.finish();
  expect(workers).toHaveLength(2);
  expect(facts()).toMatchObject([{ status: 'superseded' }, { due: '2026-03-12', supersedes: facts()[0].id }]);
  expect(warnings()).toEqual([]);
});

test('a worker that keeps dying costs one warning, and finish still returns', async () => {
  const { hold, warnings } = startFacts({}, nodeLauncher(scratchFolder()));
  await hold([PROMISE, FIGURE]);
  expect(warnings()).toEqual([expect.stringContaining('facts worker')]);
});

test('with no sentence model to be had, keywords stand in and the user is told', async () => {
  vi.stubEnv('EARMARK_MODELS', scratchFolder());
  vi.stubEnv('HF_ENDPOINT', (await startHub({})).url);
  onTestFinished(() => void vi.unstubAllEnvs());
  const { hold, facts, warnings } = startFacts();
  await hold([PROMISE]);
  expect(facts()).toMatchObject([{ kind: 'action', owner: 'Ann' }]);
  expect(warnings()).toEqual([expect.stringContaining('keywords alone')]);
});

test('a meeting opened again carries on, catches up, and doubles nothing', async () => {
  const { hold, open, store, id, facts, events } = startFacts();
  const segments = segmentsOf([FIGURE, 'Ben: The hall is booked for the 9th of May.', PROMISE, CORRECTION]);
  await hold([FIGURE]);
  store.saveSegment(id, segments[1]);
  events.length = 0;
  const live = open();
  live.say(segments.slice(2));
  await live.finish();
  expect(facts().map(({ kind }) => kind)).toEqual(['figure', 'date', 'action', 'action']);
  expect(events).not.toContainEqual(expect.objectContaining({ fact: facts()[0] }));
});

test('a segment that is withdrawn takes its fact along', async () => {
  const { open, facts, events } = startFacts();
  const [segment] = segmentsOf([PROMISE]);
  const live = open();
  live.say([segment]);
  await vi.waitUntil(() => facts().length === 1, 120_000);
  live.say([{ ...segment, text: '' }]);
  await live.finish();
  expect(facts()).toEqual([]);
  expect(events.at(-1)).toMatchObject({ fact: { status: 'dismissed' } });
});

describe("the user's work", () => {
  test('an edit outlasts a correction, and a dismissed fact stays dismissed', async () => {
    const { hold, open, id, facts, editFact } = startFacts();
    await hold([FIGURE, PROMISE]);
    const [figure, action] = facts();
    await editFact({ meeting: id, id: figure.id, changes: { status: 'dismissed' } });
    await editFact({ meeting: id, id: action.id, changes: { text: 'Budget out', owner: null } });
    const edited = facts();
    const live = open();
    live.say(segmentsOf([FIGURE, PROMISE, CORRECTION]).slice(2));
    await live.finish();
    expect(edited[1]).toEqual({ ...action, text: 'Budget out', owner: undefined, edited: true });
    expect(facts()).toEqual([...edited, expect.objectContaining({ due: '2026-03-12' })]);
  });

  test('edits move to the words of a new transcript, and other facts are found afresh', async () => {
    const { hold, service, store, id, facts, editFact, addFact } = startFacts();
    await hold([PROMISE, FIGURE, 'Ben: Mumble grumble.']);
    await editFact({ meeting: id, id: facts()[0].id, changes: { status: 'done' } });
    await addFact({ meeting: id, kind: 'statement', evidence: [{ segment: 's2', quote: 'Mumble grumble' }] });
    const lines = [
      'Ann: I will send the budget to the auditor by Wednesday.',
      'Ben: The grant is worth $20,000.',
      'Ben: Humble crumble.',
    ];
    store.replaceSegments(id, segmentsOf(lines, 'new'));
    await service.relink(id);
    expect(facts()).toMatchObject([
      { kind: 'action', status: 'done', evidence: [{ segment: 'new0', quote: lines[0].slice(5) }] },
      { source: 'user', text: 'Mumble grumble.', evidence: [{ segment: 'new2' }] },
      { kind: 'figure', amount: 20_000, evidence: [{ segment: 'new1' }] },
    ]);
  });

  test('selected text becomes a fact with its slots, and other text does not', async () => {
    const { hold, id, addFact } = startFacts();
    await hold(['Ann: Oh well, maybe I can repaint the sign on Friday, who knows.']);
    const add = (quote: string) =>
      addFact({ meeting: id, kind: 'action', evidence: [{ segment: 's0', quote }] });
    expect(await add('I can repaint the sign on Friday')).toMatchObject({
      text: 'Repaint the sign on Friday.',
      owner: 'Ann',
      due: '2026-03-13',
      source: 'user',
    });
    await expect(add('I will buy a boat')).rejects.toThrow('not in the transcript');
  });

  test('open actions come earliest first, and leave when ticked', async () => {
    const { hold, id, editFact, listOpenActions } = startFacts();
    await hold(["Ben: I'll book the caterer.", "Cy: I'll renew the lease by Friday.", PROMISE]);
    const actions = await listOpenActions({});
    expect(actions.map(({ fact }) => fact.owner)).toEqual(['Ann', 'Cy', 'Ben']);
    await editFact({ meeting: id, id: actions[0].fact.id, changes: { status: 'done' } });
    expect(await listOpenActions({})).toEqual(actions.slice(1));
  });
});

test('notes hold the facts that stand, each with its quote', async () => {
  const { hold, id, getNotes } = startFacts();
  await hold([FIGURE, PROMISE, CORRECTION, "Ben: Okay, we've decided to spend the grant on the new roof."]);
  expect(await getNotes({ id })).toEqual({
    title: expect.stringMatching(/grant/i),
    source: 'instant',
    summary: [
      {
        text: "Decided: We've decided to spend the grant on the new roof.",
        evidence: [expect.objectContaining({ segment: 's3' })],
      },
      {
        text: 'Ann: Send the budget to the auditors by Thursday.',
        evidence: [{ segment: 's2', quote: 'Actually, make it Thursday.' }],
      },
      { text: 'The grant is worth $12,000.', evidence: [expect.objectContaining({ segment: 's0' })] },
    ],
  });
});

test('embeddings put a paraphrase nearer than another topic', async () => {
  const [a, b, c] = await startFacts().service.embed([
    'Who writes the report?',
    'Lena is drafting the write-up.',
    'The fence is blue.',
  ]);
  const dot = (x: Float32Array) => a.reduce((sum, value, at) => sum + value * x[at], 0);
  expect(dot(a)).toBeCloseTo(1, 4);
  expect(dot(b)).toBeGreaterThan(dot(c) + 0.15);
});

describe('earmark facts', () => {
  function run(name: string, content: string, ...flags: string[]) {
    const folder = scratchFolder();
    writeFileSync(join(folder, name), content);
    const env = { ...process.env, EARMARK_HOME: join(folder, 'home'), TZ: 'Pacific/Honolulu' };
    return spawnSync(process.execPath, [join(DIST, 'cli.js'), 'facts', join(folder, name), ...flags], {
      env,
      encoding: 'utf8',
    });
  }

  test('prints a Meeting with a segment for each turn, which it can read again', () => {
    const turns = [
      { speaker: 'Ann', start: 5, end: 8, text: PROMISE.slice(5) },
      { speaker: 'Ben', start: 1, end: 2, text: '' },
    ];
    const first = run('a.json', JSON.stringify({ turns }), '--date', '2026-03-10', '--format', 'json');
    const meeting = JSON.parse(first.stdout) as Meeting;
    expect(meeting).toMatchObject({
      duration: 8,
      segments: turns,
      facts: [{ owner: 'Ann', due: '2026-03-11' }],
    });
    expect(JSON.parse(run('b.json', first.stdout, '--format', 'json').stdout)).toEqual(meeting);
  });

  test('an empty file is an empty result, a broken one fails in a line, and a wrong date is wrong usage', () => {
    expect(JSON.parse(run('a.txt', '', '--format', 'json').stdout)).toMatchObject({
      segments: [],
      facts: [],
    });
    expect(run('a.json', '{"turns": [')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/^.*not valid JSON.*\n$/),
    });
    const ambiguous = run('a.json', '{"date": "03/10/2026", "turns": []}');
    expect(ambiguous).toMatchObject({ status: 1, stderr: expect.stringContaining('--date') });
    expect(run('a.txt', PROMISE, '--date', '2026-02-30')).toMatchObject({ status: 2, stdout: '' });
  });
});
