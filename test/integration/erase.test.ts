import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { settingsSchema } from '../../electron/contract/settings';
import { Database } from '../../electron/store/database';
import { eraseRows } from '../../electron/store/erase';
import { writeNotes } from '../../electron/store/facts';
import { markErased, writeTypedNotes } from '../../electron/store/library';
import { matchLines, readLines, writeMeanings } from '../../electron/store/search';
import { saveSettings } from '../../electron/store/settings-file';
import { openStore } from '../../electron/store/store';
import { storeMeeting } from '../e2e/support/meetings';
import { tone } from '../support/audio';
import { commandLine } from '../support/command';
import { startEngine } from '../support/engine';
import { findOnDisk } from '../support/on-disk';
import { scratchFolder } from '../support/scratch';

/** The index keeps only the part of a word that differs from the word before, and its first three letters. */
const SECRETS = ['qzx', 'yxwvut', 'xylophone', 'okapi', 'quetzal', 'axolotl', 'narwhal', 'vector bytes'];
const filler = (count: number) => Array.from({ length: count }, (_, at) => `Line ${at} is about item${at}.`);

/** A meeting with something in every place that holds text, between two others, and an old version's backup. */
function fill(home: string) {
  const kept = storeMeeting(home, { title: 'Before', lines: filler(200) });
  const id = storeMeeting(home, {
    title: 'Okapi merger',
    lines: filler(200).map((line, at) => `${line} Qzxyxwvut${at} sells the xylophone.`),
    facts: [{ id: 'sale', kind: 'decision', text: 'Sell to Quetzal', line: 0, quote: 'sells the xylophone' }],
  });
  storeMeeting(home, { title: 'After', lines: filler(200) });
  const store = openStore(home);
  onTestFinished(() => store.close());
  const { database } = store;
  writeTypedNotes(database, id, 'Ask the axolotl.');
  writeNotes(database, id, { source: 'llm', title: 'Narwhal', summary: [] });
  const vector = new Int8Array(Buffer.from('vector bytes'.repeat(32)));
  writeMeanings(database, readLines(database, id)[0]!, [{ position: 0, vector }]);
  store.claimMeeting(id);
  store.journal(id, 'microphone').append(tone(440, 1));
  store.releaseMeeting(id);
  database.run('VACUUM INTO ?', join(home, 'earmark.db.v1.backup'));
  return { store, id, kept };
}

test('a deleted meeting leaves no byte in the database, its log, its index or its backup, while another process has them open', async () => {
  const { home, run } = commandLine();
  const { store, id, kept } = fill(home);
  const found = findOnDisk(home, SECRETS);
  for (const word of SECRETS) expect(found).toContain(`earmark.db.v1.backup: ${word}`);

  expect((await run('meetings', 'delete', id)).code).toBe(0);
  expect(findOnDisk(home, SECRETS)).toEqual([]);
  expect(readdirSync(join(home, 'meetings'))).not.toContain(id);
  const backup = new Database(join(home, 'earmark.db.v1.backup'));
  for (const database of [store.database, backup]) {
    expect(readLines(database, kept)).toHaveLength(200);
    expect(matchLines(database, [{ words: ['item7'], prefix: false }], 10)).toHaveLength(2);
    expect(database.get('PRAGMA integrity_check')).toEqual({ integrity_check: 'ok' });
  }
  backup.close();
});

test('an erasure goes in steps, cannot be undone halfway, and is finished after a crash', async () => {
  const home = scratchFolder();
  const { store, id } = fill(home);
  markErased(store.database, id);
  // A clock on which each line takes 5 ms, as in a very large index.
  let nowMs = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (nowMs += 5));
  eraseRows(store.database, id).next();
  clock.mockRestore();
  expect(readLines(store.database, id)).toHaveLength(196);

  const { engine } = startEngine({}, { home });
  await expect(engine.call('restoreMeeting', { id })).rejects.toThrow('cannot be brought back');
  await engine.tidy();
  expect(findOnDisk(home, SECRETS)).toEqual([]);
});

test('data files are private, and no id or title names a file', async () => {
  const home = join(scratchFolder(), 'home');
  const { engine } = startEngine({}, { home });
  const id = storeMeeting(home, { title: '../..\\C:/x', lines: ['Hello.'] });
  saveSettings(home, settingsSchema.parse({}));
  expect((await engine.call('exportMeeting', { id, format: 'md' })).name).toBe('C x.md');
  const paths = () => ['', ...readdirSync(home, { recursive: true, encoding: 'utf8' })];
  const before = paths();
  for (const wrong of ['..', '.', `../meetings/${id}`, `${id}/`, `${id}\0`, home]) {
    for (const command of ['deleteMeeting', 'getAudioSeconds', 'finishMeeting'] as const)
      await expect(engine.call(command, { id: wrong })).rejects.toThrow('There is no meeting');
  }
  expect(paths()).toEqual(before);
  if (process.platform !== 'win32')
    expect(before.filter((path) => statSync(join(home, path)).mode & 0o077)).toEqual([]);
});
