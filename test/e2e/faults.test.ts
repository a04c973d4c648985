import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { settingsSchema } from '../../electron/contract/settings';
import { saveSettings } from '../../electron/store/settings-file';
import { joinAudio, readAudio, speechPath, speechText, wavBytes } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { commandLine } from '../support/command';
import { silence } from '../support/engine';
import { isAlive } from '../support/processes';
import { scratchFolder } from '../support/scratch';
import { smallDisk } from '../support/small-disk';
import { SMALL, provideSmallModels } from '../support/small-models';
import { endProcess, openElectron } from './support/doors';
import { inMain, killPage, shownTranscript, workerPid } from './support/electron';
import { installWithoutPortAudio } from './support/install';
import { onlyMeeting, PLANNING, storeMeeting } from './support/meetings';
import { banner, button, eventually, link, record, review, transcriptOf } from './support/page';

provideSmallModels();

const chooseSmall = (home: string) =>
  saveSettings(home, settingsSchema.parse({ speechModel: SMALL, compute: 'cpu' }));

test('a damaged database is restored from the window, and a disk that fills warns and stops the recording', async (context) => {
  const microphone = await startVirtualMicrophone(context);
  const disk = smallDisk(context);
  const { home } = disk;
  chooseSmall(home);
  storeMeeting(home, PLANNING);
  const path = join(home, 'earmark.db');
  writeFileSync(path, readFileSync(path).fill(0, 0, 4096));
  const { page } = await openElectron(context, { home, env: microphone.env });
  await banner(page, 'The database is damaged').waitFor();
  await review(page, 'damaged-database');
  await button(page, 'Restore').click();
  await page.getByText('1 meeting was restored').waitFor();
  await link(page, PLANNING.title).click();
  await eventually(() => transcriptOf(page)).toContain(PLANNING.lines[1]);
  await button(page, 'Close message').click();

  await record(page);
  await banner(page, 'The disk is nearly full').waitFor();
  await link(page, PLANNING.title).click();
  await page.locator('main > .banner', { hasText: 'The disk is nearly full' }).waitFor();
  await review(page, 'low-disk');
  disk.leave(19e6);
  await page.getByText('The recording was stopped, and all of it is kept').waitFor();
  await button(page, 'Record').click();
  await banner(page, 'Free some space to record').waitFor();
  await review(page, 'full-disk');
});

test('the window opens a read-only data folder', async (context) => {
  const { env } = await startVirtualMicrophone(context);
  const disk = smallDisk(context);
  chooseSmall(disk.home);
  storeMeeting(disk.home, PLANNING);
  disk.makeReadOnly();
  const { page } = await openElectron(context, { home: disk.home, env });
  await link(page, PLANNING.title).click();
  await eventually(() => transcriptOf(page)).toContain(PLANNING.lines[1]);
  await button(page, 'Record').click();
  await banner(page, 'cannot be written to').waitFor();
});

test('a page that captures outlasts a lost microphone, an error in the app and its own crash, beside the command (field report 10)', async (context) => {
  const microphone = await startVirtualMicrophone(context);
  const earmark = commandLine();
  const { home } = earmark;
  chooseSmall(home);
  const input = join(scratchFolder(), 'long.wav');
  writeFileSync(input, wavBytes(joinAudio([await readAudio(speechPath('plain-3')), silence(240)])));
  const command = earmark.start('listen', '--input', input, '--format', 'jsonl');
  await command.printed('listening');
  const { app, page, host } = await openElectron(context, {
    home,
    env: microphone.env,
    root: installWithoutPortAudio(),
  });
  await record(page);
  await inMain(app, () => void setTimeout(() => JSON.parse('')));
  await page.getByText('Something went wrong inside Earmark').waitFor();
  await button(page, 'Close message').click();
  await microphone.speak(speechPath('plain-1'));
  await eventually(() => transcriptOf(page)).not.toBe('');

  await microphone.unplug();
  // Neither takes the other's live meeting for an interrupted one.
  expect(await earmark.json('meetings', 'recover')).toEqual([]);
  const [own, commands] = await earmark.json('meetings', 'list');
  expect([own.state, commands.state]).toEqual(['recording', 'recording']);
  command.signal('SIGINT');
  expect((await command.done).code).toBe(0);
  expect(await earmark.json('meetings', 'show', commands.id)).toMatchObject({
    state: 'finished',
    segments: [{ text: speechText('plain-3')[0] }],
  });
  await banner(page, 'No audio is arriving').waitFor();
  await Promise.all([review(page, 'no-input'), microphone.plugIn()]);
  await page.getByText(/No audio for \d+ s\. The microphone was unplugged/).waitFor();
  await review(page, 'gap');

  const line = await transcriptOf(page);
  await killPage(app);
  await eventually(() => shownTranscript(app)).toContain('The window was loading again');
  expect(await shownTranscript(app)).toContain(line);
  const { gaps } = onlyMeeting(home);
  expect(gaps![1]!.start).toBeGreaterThan(gaps![0]!.end);
  await eventually(() => onlyMeeting(home).duration).toBeGreaterThan(gaps![1]!.end + 0.5);

  const workers = [await workerPid(app, 'speech'), await workerPid(app, 'facts')];
  await endProcess(host, 'SIGKILL');
  await eventually(() => workers.filter(isAlive)).toEqual([]);
});
