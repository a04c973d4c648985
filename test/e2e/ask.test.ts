import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { wavBytes } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { commandLine } from '../support/command';
import { PLANNING } from '../support/conversation';
import { listenTo } from '../support/loudspeaker';
import { scratchFolder } from '../support/scratch';
import { spokenByJohn } from '../support/voice';
import { openBrowser, openElectron } from './support/doors';
import { storeMeeting } from './support/meetings';
import { button, eventually, link, review } from './support/page';

function homeWithMeeting(home = scratchFolder()) {
  return {
    home,
    id: storeMeeting(home, { ...PLANNING, facts: [...PLANNING.facts] }),
  };
}

test('in Electron, typed and spoken questions are answered on screen and on the speakers', async (context) => {
  const { question } = await spokenByJohn({
    question: 'How much is the marketing budget?',
  });
  const [asked, heard] = [join(scratchFolder(), 'asked.wav'), join(scratchFolder(), 'heard.wav')];
  writeFileSync(asked, wavBytes(question));
  const devices = await startVirtualMicrophone(context);
  const speakers = listenTo(context, devices.env, 'speakers.monitor');
  const { page } = await openElectron(context, {
    ...homeWithMeeting(),
    env: devices.env,
  });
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
