import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { EngineEvent } from '../../electron/contract/events';
import { Database } from '../../electron/store/database';
import { MIGRATIONS } from '../../electron/store/migrations';
import { readNamedSpans, writeNaming, writeSpeaker } from '../../electron/store/speakers';
import { PLANNING, storeMeeting, withStore } from '../e2e/support/meetings';
import { joinAudio, readAudio, speechPath, speechText } from '../support/audio';
import { commandLine } from '../support/command';
import { silence, sourceOf, startEngine } from '../support/engine';
import { smallDisk } from '../support/small-disk';
import { SMALL, provideSmallModels } from '../support/small-models';

provideSmallModels();

const [SENTENCE] = speechText('plain-1');
const sentence = async () => joinAudio([await readAudio(speechPath('plain-1')), silence(1)]);
const isFinalText = (event: EngineEvent) => event.type === 'segment' && event.final;

test('a disk that fills gives an early warning and a clean stop, and all that was stored still opens', async (context) => {
  const disk = smallDisk(context);
  const { home } = disk;
  const { engine, until, messages, record } = startEngine({ speechModel: SMALL }, { home });
  const audio = await sentence();
  const { meeting: id } = await engine.listen(async function* (stop) {
    yield { type: 'audio', samples: audio };
    await until((event) => 'about' in event && event.about === 'disk');
    disk.leave(19e6);
    await new Promise((resolve) => stop.addEventListener('abort', resolve));
  }, 'file');
  await until(({ type }) => type === 'stopped');
  expect(messages()).toContainEqual(expect.stringMatching(/room for 1\d more min/));
  expect(messages().at(-1)).toMatch(/was stopped, and all of it is kept.*is full/);
  const whole = await engine.call('getMeeting', { id });
  expect(whole).toMatchObject({ state: 'finished', segments: [{ text: SENTENCE }] });
  await expect(record(sourceOf(audio))).rejects.toThrow(/is full.*Free some space to record/);

  // Another program takes all that is left, at once.
  disk.free();
  const fill = async () => {
    await until((event) => isFinalText(event) && 'meeting' in event && event.meeting !== id);
    disk.leave(0);
  };
  const cut = await record(sourceOf(audio, fill, audio));
  expect(messages()).toContainEqual(expect.stringMatching(/audio cannot be saved.*full disk.*is kept/));
  expect(cut).toMatchObject({ segments: [{ text: SENTENCE }] });
  await engine.close();

  disk.leave(0);
  const earmark = commandLine({ EARMARK_HOME: home });
  expect(await earmark.json('meetings', 'show', id)).toEqual(whole);
  const later = startEngine({ speechModel: SMALL }, { home }).engine;
  await expect(later.call('saveTypedNotes', { id, text: 'x'.repeat(200_000) })).rejects.toThrow(/is full/);
  disk.free();
  await later.recover();
  expect(await later.call('getMeeting', cut)).toMatchObject({ state: 'finished', segments: cut.segments });
});

test('a read-only data folder opens, and what would write says why it cannot', async (context) => {
  const disk = smallDisk(context);
  const earmark = commandLine({ EARMARK_HOME: disk.home });
  const notes = join(disk.home, '../notes.txt');
  writeFileSync(notes, 'Ann: The fee is nine euros.');
  const [{ id }] = await earmark.json('meetings', 'import', notes);
  disk.makeReadOnly();
  const [shown, listening] = await Promise.all([
    earmark.json('meetings', 'show', id),
    earmark.run('listen', '--input', speechPath('yes'), '--model', SMALL),
  ]);
  expect(shown).toMatchObject({ state: 'finished', facts: [{ amount: 9 }] });
  expect(listening).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/^The data folder .* cannot be written to\..*\n$/),
  });
});

test('a damaged database is left alone, and is rebuilt from the meetings’ folders on request', async () => {
  const earmark = commandLine();
  const { home } = earmark;
  const path = join(home, 'earmark.db');
  const planning = storeMeeting(home, PLANNING);
  const { engine, record } = startEngine({ speechModel: SMALL }, { home });
  const spoken = await record(sourceOf(await sentence()));
  await engine.tidy();
  await engine.call('saveTypedNotes', { id: planning, text: 'Ask about the cover.' });
  await engine.call('editSegment', { meeting: planning, id: 'line-7', text: 'Water the ferns.' });
  await engine.close();
  const read = () =>
    withStore(home, (store) => [store.getMeeting(planning), readNamedSpans(store.database, planning)]);
  withStore(home, ({ database }) => {
    writeSpeaker(database, planning, 'line-0', 'Imani');
    writeNaming(database, planning, 'Imani', 'Imani');
  });
  const before = read();

  // The header stays, so that the file opens and the damage shows only later.
  const damaged = readFileSync(path).fill(7, 4096, 16 * 4096);
  writeFileSync(path, damaged);
  writeFileSync(join(home, 'meetings', spoken.id, 'meeting.json'), '{"meeting": {"ti');
  expect(await earmark.run('meetings', 'list')).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/is damaged, and was left as it is.*"earmark meetings restore".*\n$/),
  });

  expect(await earmark.json('meetings', 'restore', '--model', SMALL)).toHaveLength(2);
  expect(read()).toEqual(before);
  expect(withStore(home, (store) => store.getMeeting(spoken.id))).toMatchObject({
    state: 'finished',
    duration: expect.closeTo(spoken.duration, 1),
    segments: [{ text: SENTENCE }],
  });
  const aside = readdirSync(home).find((name) => /set-aside-\w+$/.test(name))!;
  expect(readFileSync(join(home, aside)).equals(damaged)).toBe(true);
});

test('a newer database is set aside only on request, and a missing one is rebuilt by itself', async () => {
  const { engine, home } = startEngine();
  const id = storeMeeting(home, PLANNING);
  const path = join(home, 'earmark.db');
  expect(await engine.call('restoreLibrary', {})).toEqual({ setAside: null, meetings: [] });
  new Database(path, [...MIGRATIONS, 'CREATE TABLE later (x)']).close();
  expect(await engine.call('checkLibrary', {})).toBe('newer');
  expect(await engine.call('restoreLibrary', {})).toEqual({ setAside: expect.any(String), meetings: [id] });
  await engine.close();

  for (const part of ['', '-wal', '-shm']) rmSync(path + part, { force: true });
  const next = startEngine({}, { home }).engine;
  await next.recover();
  expect((await next.call('getMeeting', { id })).facts).toHaveLength(PLANNING.facts.length);
});
