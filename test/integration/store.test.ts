import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import type { Fact } from '../../electron/contract/facts';
import type { Segment } from '../../electron/contract/meeting';
import { settingsSchema } from '../../electron/contract/settings';
import { Database } from '../../electron/store/database';
import { MIGRATIONS } from '../../electron/store/migrations';
import { loadSettings, saveSettings } from '../../electron/store/settings-file';
import { openMemoryStore, openStore } from '../../electron/store/store';
import { tone } from '../support/audio';
import { ROOT } from '../support/needs';
import { scratchFolder } from '../support/scratch';

function segment(id: string, start: number, text: string): Segment {
  const words = text.split(' ').map((word, i) => ({ text: word, start: start + i, end: start + i + 0.5 }));
  return {
    id,
    channel: 'microphone',
    speaker: null,
    start,
    end: start + 9,
    text,
    words,
    model: 'whisper-tiny',
  };
}

const FACT: Fact = {
  id: 'f1',
  kind: 'figure',
  text: 'The fee is nothing',
  evidence: [{ segment: 'a', quote: 'fee' }],
  status: 'open',
  amount: 0,
  confidence: 0.5,
  source: 'instant',
};

function open(home = scratchFolder()) {
  const store = openStore(home);
  onTestFinished(() => store.close());
  return store;
}

function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
}

function inAnotherProcess(home: string, code: string) {
  const program = `const store = require('./electron/store/store.ts').openStore(process.argv[1]); ${code}`;
  const child = spawn(process.execPath, ['--require', 'tsx/cjs', '-e', program, home], {
    cwd: ROOT,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

test('a meeting reads back whole after a restart, and its text stays text', () => {
  const home = scratchFolder();
  const first = openStore(home);
  const { id } = first.createMeeting({ title: "Zoë's sync'); DROP TABLE meetings; --" });
  const segments = [
    segment('a', 1.25, 'The fee is 零'),
    { ...segment('b', 20, 'Ça va'), speaker: 'Ana', language: 'fr', edited: true as const },
  ];
  const failed = { channel: 'microphone' as const, start: 30, end: 31.5, reason: 'It crashed.' };
  first.journal(id, 'microphone').append(tone(440, 2));
  for (const each of segments.toReversed()) first.saveSegment(id, each);
  first.saveFact(id, FACT);
  first.saveFailedSpan(id, failed);
  const summary = first.finishMeeting(id);
  first.close();

  expect(summary).toMatchObject({ duration: 2, state: 'finished' });
  expect(open(home).getMeeting(id)).toEqual({ ...summary, segments, facts: [FACT], failedSpans: [failed] });
});

test('a segment replaces or withdraws the one with its id, and the offset moves with it, forwards only', () => {
  const store = open();
  const { id } = store.createMeeting({ title: 'Sync' });
  const save = (line: Segment, doneSample: number) =>
    store.database.transaction(() => {
      store.advance(id, line.channel, doneSample);
      store.saveSegment(id, line);
    });
  save(segment('a', 0, 'first try'), 100);
  save(segment('b', 10, 'cough'), 300);
  save(segment('a', 0, 'second'), 200);
  store.saveSegment(id, segment('b', 10, ''));
  const broken = { ...segment('a', 0, 'third'), words: [{ text: null as never, start: 0, end: 1 }] };
  expect(() => save(broken, 999)).toThrow();
  expect(store.getMeeting(id).segments).toEqual([segment('a', 0, 'second')]);
  expect(store.channels(id)).toEqual([{ channel: 'microphone', transcribedSample: 300 }]);
});

test('the transcript is replaced whole or not at all, and facts stay', () => {
  const store = openMemoryStore();
  const { id } = store.createMeeting({ title: 'Sync' });
  store.saveSegment(id, segment('a', 0, 'old fee'));
  store.saveFact(id, FACT);
  expect(() =>
    store.replaceSegments(id, [
      segment('x', 0, 'new'),
      { ...segment('y', 9, 'bad'), channel: null as never },
    ]),
  ).toThrow();
  expect(store.getMeeting(id).segments).toMatchObject([{ id: 'a' }]);
  store.replaceSegments(id, [segment('x', 0, 'new')]);
  expect(store.getMeeting(id)).toMatchObject({ segments: [{ id: 'x' }], facts: [FACT] });
  store.close();
});

test("another process's meeting is recording until that process dies, then interrupted with its audio", async () => {
  const home = scratchFolder();
  const child = inAnotherProcess(
    home,
    `const { id } = store.createMeeting({ title: 'Live' });
     store.journal(id, 'microphone').append(new Float32Array(24000).fill(0.5));
     process.stdout.write(id); setInterval(() => store, 1000);`,
  );
  const id = String(await once(child.stdout, 'data'));
  const store = open(home);
  expect(store.getSummary(id).state).toBe('recording');
  expect(store.claimMeeting(id)).toBe(false);
  await expect(store.deleteMeeting(id)).rejects.toThrow('being recorded');

  child.kill('SIGKILL');
  await once(child, 'exit');
  expect(store.listMeetings()).toMatchObject([{ id, state: 'interrupted', duration: 1.5 }]);
  expect(store.claimMeeting(id)).toBe(true);
  expect([...store.journal(id, 'microphone').read({ startSample: 23_999, endSample: 24_000 })]).toEqual([
    0.5,
  ]);
});

test('processes that start on an empty folder at once all get to write', async () => {
  const home = scratchFolder();
  const write = "for (let i = 0; i < 20; i++) store.finishMeeting(store.createMeeting({ title: 'x' }).id);";
  const exits = await Promise.all([1, 2, 3].map(() => once(inAnotherProcess(home, write), 'exit')));
  expect(exits.map(([code]) => code)).toEqual([0, 0, 0]);
  expect(open(home).listMeetings()).toHaveLength(60);
});

describe('the database', () => {
  function withOneMeeting() {
    const home = scratchFolder();
    const store = openStore(home);
    store.createMeeting({ title: 'Old' });
    store.close();
    return { home, path: join(home, 'earmark.db') };
  }

  test('is backed up before a migration, and a failed one changes nothing', () => {
    const { home, path } = withOneMeeting();
    expect(() => new Database(path, [...MIGRATIONS, 'DELETE FROM meetings', 'nonsense'])).toThrow(
      'syntax error',
    );
    expect(open(home).listMeetings()).toHaveLength(1);

    new Database(path, [...MIGRATIONS, "UPDATE meetings SET title = 'New'"]).close();
    const backup = new Database(`${path}.v${MIGRATIONS.length}.backup`);
    expect(backup.all('SELECT title FROM meetings')).toEqual([{ title: 'Old' }]);
    backup.close();
  });

  test('is left alone when it is from a newer version, or damaged', () => {
    const { home, path } = withOneMeeting();
    new Database(path, [...MIGRATIONS, 'CREATE TABLE later (x)']).close();
    const newer = readFileSync(path);
    expect(() => openStore(home)).toThrow('from a newer Earmark');
    expect(readFileSync(path).equals(newer)).toBe(true);

    const damaged = Buffer.from(newer).fill(7, 0, 200);
    writeFileSync(path, damaged);
    expect(() => openStore(home)).toThrow('is damaged, and was left as it is');
    expect(readFileSync(path).equals(damaged)).toBe(true);
    expect(() => openStore(path)).toThrow(/is not a folder.*EARMARK_HOME/);
  });
});

describe('the settings file', () => {
  test('in a legacy code page is reported, not misread', () => {
    const home = scratchFolder();
    writeFileSync(join(home, 'settings.json'), '{"vocabulary": ["Zoë"]}', 'latin1');
    expect(loadSettings(home).warning).toContain('utf-8');
  });

  test.for(['utf8', 'utf16le'] as const)('is read in %s with a byte-order mark', (encoding) => {
    const home = scratchFolder();
    writeFileSync(join(home, 'settings.json'), '\ufeff{"vocabulary": ["Zoë"]}\r\n', encoding);
    expect(loadSettings(home)).toEqual({ settings: settingsSchema.parse({ vocabulary: ['Zoë'] }) });
  });

  test('from a newer version keeps its unknown keys, and an unknown value costs only that setting', () => {
    const home = scratchFolder();
    const path = join(home, 'settings.json');
    const newer = { theme: 'sepia', vad: { paddingMs: 400, echoGuard: [1] }, compute: 'npu', language: 'de' };
    writeFileSync(path, JSON.stringify(newer));
    const { settings, warning } = loadSettings(home);
    expect(settings).toMatchObject({ vad: { paddingMs: 400 }, compute: 'auto', language: 'de' });
    expect(warning).toContain('compute');
    saveSettings(home, { ...settings, language: 'fr' });
    expect(JSON.parse(readFileSync(path, 'utf8'))).toMatchObject({
      ...newer,
      compute: 'auto',
      language: 'fr',
    });

    writeFileSync(path, '\0\0\0');
    expect(loadSettings(home)).toMatchObject({
      settings: { language: 'fr' },
      warning: expect.stringContaining('last saved'),
    });
  });

  test.for(['{"speechModel": "whis', '{"vad": {"paddingMs": -1}}'])(
    'is kept when it is damaged: %s',
    (text) => {
      const home = scratchFolder();
      writeFileSync(join(home, 'settings.json'), text);
      expect(loadSettings(home)).toEqual({
        settings: settingsSchema.parse({}),
        warning: expect.stringContaining('defaults apply'),
      });
      const settings = settingsSchema.parse({ language: 'de' });
      saveSettings(home, settings);
      expect(loadSettings(home)).toEqual({ settings });
      expect(filesIn(home).map((path) => readFileSync(path, 'utf8'))).toContain(text);
    },
  );
});
