// Makes this version's folder in test/fixtures/data-folders. Run it once, for a release that changes the stored data:
//   npm run build && TZ=UTC npx tsx test/support/make-data-folder.ts
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { version } from '../../package.json';
import { createEngine } from '../../electron/engine';
import { writeGap } from '../../electron/store/gaps';
import { nodeLauncher } from '../../electron/workers/launcher';
import { withStore } from '../e2e/support/meetings';
import { readAudio, speechPath } from './audio';
import { callSources } from './call';
import { DIST, FIXTURES } from './needs';
import { mix } from './room';

const folder = join(FIXTURES, 'data-folders', version);
const home = join(folder, 'home');

async function make() {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const engine = createEngine({ distFolder: DIST, launch: nodeLauncher(DIST), home });
  const { settings } = await engine.call('getState', {});
  await engine.call('saveSettings', { ...settings, language: 'en', vocabulary: ['Zoë'], compute: 'cpu' });
  await engine.call('prepareSpeech', {});

  const near = mix(13, [0, (await readAudio(speechPath('meeting'))).subarray(4.5 * 16_000, 17.5 * 16_000)]);
  const { microphone, system, playedMs } = callSources(
    mix(17, [0, near]),
    mix(17, [13.5, await readAudio(speechPath('plain-3'))]),
  );
  // The two sides are aligned by when they arrive, and here they come faster than speech.
  performance.now = playedMs;
  const stopped = new Promise((resolve) =>
    engine.subscribe(({ type }) => type === 'stopped' && resolve(type)),
  );
  const { meeting: id } = await engine.listen(microphone, 'device', system);
  await stopped;
  Reflect.deleteProperty(performance, 'now');
  const { segments, facts } = await engine.call('getMeeting', { id });
  await engine.call('renameMeeting', { id, title: 'Launch call, 会議' });
  await engine.call('renameSpeaker', { meeting: id, from: 'Them', to: 'Zoë' });
  await engine.call('editSegment', {
    meeting: id,
    id: segments.at(-1)!.id,
    text: 'Our new office is close to the Thames.',
  });
  await engine.call('editFact', {
    meeting: id,
    id: facts.find(({ kind }) => kind === 'action')!.id,
    changes: { status: 'done' },
  });
  await engine.call('saveTypedNotes', { id, text: 'Ask about the cover.' });

  const notes = join(folder, 'Audit.txt');
  writeFileSync(
    notes,
    "Ann: I'll send the budget to the auditors by Wednesday.\nAnn: Actually, make it Thursday.\n",
  );
  await engine.importFile(notes, { date: '2026-03-10' });
  rmSync(notes);
  await engine.tidy();
  await engine.close();

  const [sentence, yes] = [await readAudio(speechPath('plain-1')), await readAudio(speechPath('yes'))];
  const meetings = withStore(home, (store) => {
    const cut = store.createMeeting({ title: 'Cut short' }).id;
    store.journal(cut, 'microphone').append(mix(5.5, [0, yes], [2, sentence]));
    store.saveFailedSpan(cut, {
      channel: 'microphone',
      start: 0,
      end: 1.5,
      reason: 'The speech worker stopped.',
    });
    store.advance(cut, 'microphone', 24_000);
    writeGap(store.database, cut, { start: 1.5, end: 2, reason: 'The microphone was unplugged or stopped.' });
    store.releaseMeeting(cut);
    return store.listMeetings().map((meeting) => store.getMeeting(meeting.id));
  });
  writeFileSync(join(folder, 'meetings.json'), `${JSON.stringify(meetings)}\n`);
  for (const name of readdirSync(home, { recursive: true, encoding: 'utf8' }))
    if (/(lock|-shm|-wal)$/.test(name)) rmSync(join(home, name));
}

void make();
