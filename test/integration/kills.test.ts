// The command is killed with SIGKILL at 50 seeded moments. EARMARK_KILL_SEED chooses others.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { journalSamples } from '../../electron/audio/journal';
import type { Meeting } from '../../electron/contract/meeting';
import { Database } from '../../electron/store/database';
import { MIGRATIONS } from '../../electron/store/migrations';
import { storeMeeting, withStore } from '../e2e/support/meetings';
import { decode, joinAudio, readAudio, rms, speechPath, speechText, wavBytes } from '../support/audio';
import { commandLine, jsonLines } from '../support/command';
import { silence } from '../support/engine';
import { ROOT } from '../support/needs';
import { isAlive, starvedSeconds } from '../support/processes';
import { scratchFolder } from '../support/scratch';
import { SMALL, provideSmallModels } from '../support/small-models';
import { seeded } from '../support/whisper';

const KILLS = { recording: 14, stop: 8, compression: 8, import: 8, transcript: 2, firstStart: 4, upgrade: 6 };
const MODEL = ['--model', SMALL, '--compute', 'cpu'];
const [, DECISION, ACTION] = speechText('meeting');
/** What the clip says, and the second by which each has been said. */
const SAID = [
  { text: DECISION, kind: 'decision', end: 3.9 },
  { text: ACTION, kind: 'action', end: 10.1 },
];

type Command = ReturnType<typeof commandLine>;
type Run = ReturnType<Command['start']>;

provideSmallModels();

const random = seeded(Number(process.env.EARMARK_KILL_SEED ?? 1));
/** One moment in each of `count` equal parts of a stretch, so that they spread over all of it. */
const moments = (count: number, ms: number) =>
  Array.from({ length: count }, (_, part) => ((part + random()) * ms) / count);
const until = (condition: () => unknown) => vi.waitUntil(condition, { timeout: 120_000, interval: 2 });

/** The small model takes one sentence at a time, and across this pause recovery does not pack the two together. */
async function clip() {
  const audio = await readAudio(speechPath('meeting'));
  const part = (from: number, to: number) => audio.subarray(from * 16_000, to * 16_000);
  return joinAudio([part(4.8, 9), silence(2), part(9, 13.3)]);
}

function fileOf(name: string, content: Uint8Array | string) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

function foldersIn({ home }: Command) {
  return existsSync(join(home, 'meetings')) ? readdirSync(join(home, 'meetings')) : [];
}

/** Only the command itself is killed. Its workers must end by themselves. */
async function kill({ child, done }: Run) {
  child.kill('SIGKILL');
  const { stdout } = await done;
  await vi.waitUntil(() => !isAlive(child.pid!), 60_000);
  return stdout;
}

async function severalAtOnce<Result>(width: number, jobs: (() => Promise<Result>)[]) {
  const results: Result[] = [];
  const work = async () => {
    for (let job = jobs.pop(); job; job = jobs.pop()) results.push(await job());
  };
  await Promise.all(Array.from({ length: width }, work));
  return results;
}

async function recoverAll(earmark: Command) {
  await earmark.json('meetings', 'recover', ...MODEL);
  return withStore(earmark.home, (store) => {
    store.database.check();
    expect(store.database.all('PRAGMA foreign_key_check')).toEqual([]);
    const meetings = store.listMeetings().map(({ id }) => store.getMeeting(id));
    expect(meetings.filter(({ state }) => state !== 'finished')).toEqual([]);
    return new Map(meetings.map((meeting) => [meeting.id, meeting]));
  });
}

/** Each sentence that the audio holds whole, from `offset` on, has exactly one line and one fact of its kind. */
function expectSaidOnce({ duration, segments, facts }: Meeting, offset = 0) {
  segments
    .slice(1)
    .forEach(({ start }, before) => expect(start).toBeGreaterThanOrEqual(segments[before]!.end));
  for (const { text, kind, end } of SAID.filter((said) => offset + said.end <= duration)) {
    const lines = segments.filter((line) => line.start > offset + end - 4.2 && line.start < offset + end);
    expect(lines.map((line) => line.text)).toEqual([text]);
    const quoting = facts.filter(({ evidence }) => evidence.some(({ segment }) => segment === lines[0]!.id));
    expect(quoting.filter((fact) => fact.kind === kind)).toHaveLength(1);
  }
}

test('a kill during a recording or its stop loses at most a second, and no line or fact (field report 7)', async () => {
  const earmark = commandLine();
  const input = fileOf('clip.wav', wavBytes(joinAudio([await clip(), silence(60)])));
  const listen = (afterMs: number, stopMs?: number) => async () => {
    const run = earmark.start('listen', '--input', input, ...MODEL, '--format', 'jsonl');
    await Promise.race([once(run.child.stdout, 'data'), run.done.then(({ stderr }) => expect.fail(stderr))]);
    const start = { ms: performance.now(), starved: starvedSeconds(run.child.pid!) };
    await sleep(afterMs);
    const played = (performance.now() - start.ms) / 1000;
    const starved = starvedSeconds(run.child.pid!) - start.starved;
    if (stopMs !== undefined) {
      run.signal('SIGINT');
      await sleep(stopMs);
    }
    return { played, starved, events: jsonLines(await kill(run)) };
  };
  const speechMs = moments(KILLS.stop, 3000);
  const runs = await severalAtOnce(8, [
    ...moments(KILLS.stop, 400).map((stopMs, at) => listen(2000 + speechMs.at(-1 - at)!, stopMs)),
    ...moments(KILLS.recording, 11_000).map((ms) => listen(ms)),
  ]);

  const meetings = await recoverAll(earmark);
  expect(meetings.size).toBe(KILLS.recording + KILLS.stop);
  const losses = runs.map(({ played, starved, events }) => {
    const meeting = meetings.get(events[0].meeting)!;
    // A file is not played to a process that waits for a core, so on a crowded machine that time does not count.
    expect(played - meeting.duration - starved).toBeLessThanOrEqual(1);
    const lines = events.filter((event) => event.final && event.segment.text).map(({ segment }) => segment);
    expect(meeting.segments.slice(0, lines.length)).toEqual(lines);
    const facts = events.filter(({ type }) => type === 'fact').map(({ fact }) => fact.id);
    expect(meeting.facts.map(({ id }) => id)).toEqual(expect.arrayContaining(facts));
    expectSaidOnce(meeting);
    return played - meeting.duration;
  });
  console.info(`The most audio lost in ${losses.length} kills: ${Math.max(...losses).toFixed(2)} s.`);
});

async function killImports() {
  const earmark = commandLine();
  const audio = joinAudio([await clip(), silence(50), await clip()]);
  const turns = SAID.map(({ text, end }) => ({ speaker: 'Ann', start: end - 3, end, text }));
  const imports = [
    { file: fileOf('long.wav', wavBytes(audio)), sign: 'file.pcm', delays: moments(KILLS.import, 700) },
    {
      file: fileOf('notes.json', JSON.stringify({ turns })),
      sign: 'lock',
      delays: moments(KILLS.transcript, 600),
    },
  ];
  return async () => {
    for (const { file, sign, delays } of imports) {
      for (const ms of delays) {
        const known = foldersIn(earmark);
        const run = earmark.start('meetings', 'import', file, ...MODEL);
        const hasBegun = (id: string) => existsSync(join(earmark.home, 'meetings', id, sign));
        await until(() => foldersIn(earmark).some((id) => !known.includes(id) && hasBegun(id)));
        await sleep(ms);
        await kill(run);
      }
    }
    const meetings = [...(await recoverAll(earmark)).values()];
    const recordings = meetings.filter(({ title }) => title === 'long');
    expect(recordings.map(({ duration }) => duration)).toEqual(Array(KILLS.import).fill(71));
    for (const meeting of meetings) expectSaidOnce(meeting);
    for (const { segments } of meetings) expect(segments.at(-1)?.text).toBe(ACTION);
    for (const { segments } of recordings) expect(segments).toHaveLength(4);
  };
}

async function killCompression(delays: number[]) {
  const earmark = commandLine();
  const audio = await readAudio(speechPath('meeting'));
  const bases: string[] = [];
  for (const ms of delays) {
    const base = withStore(earmark.home, (store) => {
      const { id } = store.createMeeting({ title: 'Finished' });
      store.journal(id, 'microphone').append(audio);
      return store.audioBase(store.finishMeeting(id).id, 'microphone')!;
    });
    bases.push(base);
    const run = earmark.start('meetings', 'tidy');
    await until(() => existsSync(`${base}.opus.part`) || existsSync(`${base}.opus`));
    await sleep(ms);
    await kill(run);
    expect(journalSamples(`${base}.pcm`) === audio.length || existsSync(`${base}.opus`)).toBe(true);
  }
  await earmark.json('meetings', 'tidy');
  for (const base of bases) {
    const { samples } = await decode(`${base}.opus`);
    expect(samples.length / audio.length).toBeCloseTo(1, 2);
    expect(rms(samples) / rms(audio)).toBeCloseTo(1, 1);
    expect([existsSync(`${base}.pcm`), existsSync(`${base}.opus.part`)]).toEqual([false, false]);
  }
}

async function killFirstStart(ms: number) {
  const earmark = commandLine();
  const run = earmark.start('meetings', 'list');
  await until(() => existsSync(join(earmark.home, 'earmark.db')));
  await sleep(ms);
  await kill(run);
  storeMeeting(earmark.home, { title: 'First', lines: ['Hello.'] });
  withStore(earmark.home, ({ database }) => database.check());
}

/** This version has no earlier one to upgrade, so the child is given a further step that takes a while. */
async function killUpgrade(ms: number) {
  const home = scratchFolder();
  const path = join(home, 'earmark.db');
  storeMeeting(home, { title: 'Old', lines: ['Hello.'] });
  const step = `UPDATE meetings SET title = title || ' and new';
    CREATE TABLE later AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 200000) SELECT i FROM n`;
  const program = `const { Database } = require('./electron/store/database.ts');
    const { MIGRATIONS } = require('./electron/store/migrations.ts');
    process.stdout.write('go'); new Database(process.argv[1], [...MIGRATIONS, process.argv[2]]);
    setTimeout(() => {}, 60000);`;
  const child = spawn(process.execPath, ['--require', 'tsx/cjs', '-e', program, path, step], { cwd: ROOT });
  await once(child.stdout, 'data');
  await sleep(ms);
  child.kill('SIGKILL');
  await once(child, 'exit');

  const upgraded = new Database(path, [...MIGRATIONS, step]);
  const backup = new Database(`${path}.v${MIGRATIONS.length}.backup`);
  const titles = [upgraded, backup].map((database) => database.all('SELECT title FROM meetings'));
  expect(titles).toEqual([[{ title: 'Old and new' }], [{ title: 'Old' }]]);
  expect(upgraded.get('SELECT count(*) AS count FROM later')).toEqual({ count: 200_000 });
  for (const database of [upgraded, backup]) {
    database.check();
    database.close();
  }
}

test('a kill during an import, a compression or a migration is made good by the next run', async () => {
  const compressions = moments(KILLS.compression, 400);
  await severalAtOnce(3, [
    ...moments(KILLS.firstStart, 30).map((ms) => () => killFirstStart(ms)),
    ...moments(KILLS.upgrade, 150).map((ms) => () => killUpgrade(ms)),
    () => killCompression(compressions),
    await killImports(),
  ]);
});
