// Stored data keeps opening, and the commands and JSON that other programs use stay as they are.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import type { Meeting } from '../../electron/contract/meeting';
import { loadSettings } from '../../electron/store/settings-file';
import { withStore } from '../e2e/support/meetings';
import { rms } from '../support/audio';
import { commandLine } from '../support/command';
import { spokenWords, startEngine } from '../support/engine';
import { evidenceSchema, meetingSchema } from '../support/interfaces';
import { FIXTURES } from '../support/needs';
import { scratchFolder } from '../support/scratch';

const FOLDERS = join(FIXTURES, 'data-folders');

function copyOf(version: string, home = scratchFolder()) {
  cpSync(join(FOLDERS, version, 'home'), home, { recursive: true });
  const meetings = JSON.parse(readFileSync(join(FOLDERS, version, 'meetings.json'), 'utf8')) as Meeting[];
  const titled = (start: string) => meetings.find(({ title }) => title.startsWith(start))!;
  return { home, meetings, call: titled('Launch'), cut: titled('Cut') };
}

const schemaOf = (home: string) =>
  withStore(home, ({ database }) => database.all('SELECT name, sql FROM sqlite_schema ORDER BY name'));

describe.for(readdirSync(FOLDERS))('the data folder of version %s', (version) => {
  test('opens whole: text, facts, notes, audio, search, settings and unfinished work', async () => {
    const { home, meetings, call, cut } = copyOf(version);
    // A released migration step that was edited would show here.
    expect(schemaOf(home)).toEqual(schemaOf(scratchFolder()));
    expect(loadSettings(home)).toEqual({ settings: expect.objectContaining({ vocabulary: ['Zoë'] }) });
    const { engine } = startEngine({ speechModel: 'whisper-tiny' }, { home });
    expect(await engine.call('checkLibrary', {})).toBeNull();
    expect(await engine.call('listMeetings', {})).toHaveLength(3);
    for (const meeting of meetings) expect(await engine.call('getMeeting', meeting)).toMatchObject(meeting);
    for (const { start, end } of call.segments) {
      const span = { startSample: Math.round(start * 16_000), endSample: Math.round(end * 16_000) };
      expect(rms(await engine.audioOf(call.id).read(span))).toBeGreaterThan(0.02);
    }
    expect(JSON.stringify(await engine.call('searchWords', { query: 'thames' }))).toContain(call.id);

    await engine.recover();
    const finished = await engine.call('getMeeting', cut);
    expect(finished).toMatchObject({ state: 'finished', failedSpans: [], gaps: cut.gaps });
    expect(spokenWords(finished).join(' ')).toMatch(/^yes the train leaves the station/);
  });

  test('can be restored from its meetings’ own folders', async () => {
    const { home, meetings } = copyOf(version);
    rmSync(join(home, 'earmark.db'));
    const { engine } = startEngine({}, { home });
    expect((await engine.call('restoreLibrary', {})).meetings).toHaveLength(3);
    for (const meeting of meetings.filter(({ state }) => state === 'finished'))
      expect(await engine.call('getMeeting', meeting)).toMatchObject(meeting);
  });
});

/** Each command's flags. After `--format` come its choices. */
const COMMANDS = {
  transcribe: '--model --language --vocabulary --no-facts --save --format "text" "json" "srt" "vtt" "md"',
  listen: '--device --input --model --language --duration --format "text" "jsonl"',
  facts: '--date --format "text" "json"',
  ask: '--meeting --transcript --date --speak --format "text" "json"',
  say: '--voice --out --no-stream --noise --format "json"',
  models: 'list pull add remove',
  serve: '--port',
};
const MODEL_IDS = `whisper-tiny whisper-base whisper-small whisper-large-v3-turbo parakeet-tdt-0.6b-v2
  parakeet-tdt-0.6b-v3 nemotron-streaming-en-0.6b`.split(/\s+/);

// What needs a speech model, a voice or a microphone is run in command-line.test.ts and voice.test.ts.
test('the commands keep their flags and their JSON', async () => {
  const { home, run, json } = commandLine();
  const { meetings, call, cut } = copyOf('0.1.0', home);
  const transcript = join(scratchFolder(), 'turns.json');
  const turns = [
    { speaker: 'Ann', start: 0, end: 4, text: "I'll send the budget to the auditors by Wednesday." },
    { speaker: 'Ben', start: 4, end: 8, text: 'Sales grew by 2.5 percent.' },
  ];
  writeFileSync(transcript, JSON.stringify({ turns }));
  const answerSchema = z.object({ answer: z.string(), found: z.boolean(), evidence: evidenceSchema });

  const flags = Object.entries(COMMANDS).map(async ([command, words]) => {
    const { code, stdout } = await run(command, '--help');
    expect(code).toBe(0);
    expect(stdout.split(/[\s,()]+/), command).toEqual(expect.arrayContaining(words.split(' ')));
  });
  const [list, shown, exported, found, models, facts, answer] = await Promise.all([
    json('meetings', 'list'),
    json('meetings', 'show', call.id),
    json('meetings', 'export', call.id),
    json('meetings', 'search', 'Thames', '--no-meaning'),
    json('models', 'list'),
    json('facts', transcript, '--date', '2026-03-10'),
    json('ask', 'What is the budget?', '--meeting', call.id),
    Promise.all(flags),
  ]);
  expect(list).toMatchObject(
    meetings.map(({ id, title, startedAt, duration }) => ({ id, title, startedAt, duration })),
  );
  for (const meeting of [shown, exported])
    expect(meetingSchema.parse(meeting)).toEqual(meetingSchema.parse(call));
  expect(JSON.stringify(found)).toContain(call.id);
  const modelsSchema = z.array(z.object({ id: z.string(), kind: z.string(), installed: z.boolean() }));
  expect(modelsSchema.parse(models).map(({ id }) => id)).toEqual(expect.arrayContaining(MODEL_IDS));
  expect(meetingSchema.parse(facts)).toMatchObject({
    segments: turns,
    facts: [
      { kind: 'action', owner: 'Ann', due: '2026-03-11' },
      { kind: 'figure', amount: 2.5 },
    ],
  });
  expect(answerSchema.parse(answer)).toMatchObject({
    found: true,
    answer: expect.stringMatching(/42,?000|forty.two/),
  });

  await json('meetings', 'delete', cut.id);
  expect(await json('meetings', 'recover')).toEqual([]);
});
