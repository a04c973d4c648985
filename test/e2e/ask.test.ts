import { once } from 'node:events';
import { chmodSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installModel } from '../../models/install';
import { wavBytes } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { commandLine } from '../support/command';
import { PLANNING } from '../support/conversation';
import { listenTo } from '../support/loudspeaker';
import { findOnDisk } from '../support/on-disk';
import { scratchFolder } from '../support/scratch';
import { LINDA, spokenByJohn } from '../support/voice';
import { openBrowser } from './support/doors';
import { inMain } from './support/electron';
import { exported } from './support/export';
import { storeMeeting } from './support/meetings';
import { openOfflineElectron } from './support/offline';
import { button, eventually, factsOf, link, record, review, stop } from './support/page';

function homeWithMeeting(home = scratchFolder()) {
  return {
    home,
    id: storeMeeting(home, { ...PLANNING, facts: [...PLANNING.facts] }),
  };
}

test('in Electron, questions are answered on screen and aloud, and a whole meeting opens no connection and can be erased', async (context) => {
  const { question, promise } = await spokenByJohn({
    promise: 'I will order the umbrellas by Friday.',
    question: 'How much is the marketing budget?',
  });
  const [asked, heard] = [join(scratchFolder(), 'asked.wav'), join(scratchFolder(), 'heard.wav')];
  const spoken = join(scratchFolder(), 'spoken.wav');
  writeFileSync(asked, wavBytes(question));
  writeFileSync(spoken, wavBytes(promise));
  const devices = await startVirtualMicrophone(context);
  const speakers = listenTo(context, devices.env, 'speakers.monitor');
  for (const model of ['whisper-base', 'minilm', LINDA]) await installModel(model);
  const { home } = homeWithMeeting();
  chmodSync(home, 0o755);
  const env = { ...devices.env, EARMARK_DEBUG: '1', TMPDIR: scratchFolder() };
  const { app, page, host, tries } = await openOfflineElectron(context, { home, env });
  let log = '';
  for (const stream of [host.stdout, host.stderr]) stream!.on('data', (text) => (log += text));
  await link(page, /Launch planning/).click();
  const answers = page.locator('.reply-answer');
  const untilSpoken = async () => {
    await button(page, /Stop the answer/).waitFor();
    await button(page, /Stop the answer/).waitFor({ state: 'detached' });
  };

  await page.getByLabel('Ask about this meeting').fill('Who is writing the report?');
  await page.keyboard.press('Enter');
  await untilSpoken();
  expect(await answers.textContent()).toContain('Sarah');
  await page.locator('.reply .quote').first().click();
  expect(await page.locator('mark').first().textContent()).toContain('final report');

  await page.keyboard.down('F2');
  await page.getByPlaceholder('Listening…').waitFor();
  await devices.speak(asked);
  await review(page, 'ask-listening');
  await page.keyboard.up('F2');
  await untilSpoken();
  expect(await answers.last().textContent()).toContain('42,000');
  await review(page, 'ask-answered');
  writeFileSync(heard, wavBytes(speakers.samples()));
  expect((await commandLine().run('transcribe', heard, '--no-facts')).stdout).toMatch(
    /final report.*42,000/is,
  );

  await button(page, 'Notes').click();
  const before = speakers.loudMs.length;
  await button(page, 'Read the notes aloud').click();
  await eventually(() => speakers.loudMs.length).toBeGreaterThan(before + 1000);
  await page.keyboard.press('Escape');
  await button(page, 'Read the notes aloud').waitFor();
  await page.waitForTimeout(1000);
  const stopped = speakers.loudMs.length;
  await page.waitForTimeout(1000);
  expect(speakers.loudMs).toHaveLength(stopped);

  await link(page, 'Settings').click();
  await page.getByRole('heading', { name: 'Diagnostics' }).click();
  await eventually(() => page.locator('.timings tbody tr').count()).toBe(2);
  await page.locator('.timings').scrollIntoViewIfNeeded();
  await review(page, 'ask-diagnostics');

  await record(page);
  await devices.speak(spoken);
  await eventually(() => factsOf(page, 'Actions').textContent()).toMatch(/umbrellas/);
  await stop(page);
  expect((await exported(page, app, /PDF/)).toString('latin1', 0, 5)).toBe('%PDF-');
  await button(page, 'Delete meeting').click();
  await button(page, 'Undo').waitFor();
  // The one try that must show, or the watch proves nothing. It stays inside the namespace.
  await inMain(app, () => {
    process
      .mainModule!.require('net')
      .connect(9, '127.0.0.1')
      .on('error', () => {});
  });
  const exited = once(host, 'exit');
  await inMain(app, (electron) => void setTimeout(() => electron.app.quit()));
  await app.close();
  await exited;
  expect(tries()).toEqual([expect.stringContaining('htons(9)')]);
  expect(log).not.toMatch(/umbrella|final report|marketing/i);
  for (const folder of [home, env.TMPDIR]) expect(findOnDisk(folder, ['umbrella'])).toEqual([]);
  expect(findOnDisk(home, ['marketing budget'])).toContain('earmark.db: marketing budget');
  expect(readdirSync(home).filter((name) => statSync(join(home, name)).mode & 0o077)).toEqual([]);
});

test('in a browser with no speakers, the whole library is asked and the written answer stays', async (context) => {
  const devices = await startVirtualMicrophone(context);
  await devices.unplug();
  const { page } = await openBrowser(context, {
    ...homeWithMeeting(),
    env: devices.env,
  });
  await link(page, 'Ask all meetings').click();
  await page.getByLabel('Ask about all your meetings').fill('Who books the venue?');
  await page.keyboard.press('Enter');
  expect(await page.getByRole('alert').textContent()).toMatch(/no speakers/i);
  expect(await page.locator('.reply-answer').textContent()).toContain('Tom');
  await review(page, 'ask-library');
  await page.locator('.reply .quote').first().click();
  expect(await page.locator('mark').first().textContent()).toContain('book the venue');
});

test('earmark ask --speak plays the answer, and keeps it when there are no speakers', async (context) => {
  const devices = await startVirtualMicrophone(context);
  const speakers = listenTo(context, devices.env, 'speakers.monitor');
  const { home, run } = commandLine(devices.env);
  const ask = ['ask', 'What was decided?', '--meeting', homeWithMeeting(home).id, '--speak'];
  expect(await run(...ask)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('April'),
  });
  expect(speakers.loudMs.length).toBeGreaterThan(8000);
  await devices.unplug();
  expect(await run(...ask)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('April'),
    stderr: expect.stringContaining('no speakers'),
  });
});
