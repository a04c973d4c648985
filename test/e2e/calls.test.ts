import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import type { Meeting } from '../../electron/contract/meeting';
import { speechPath, speechText } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { scoreEcho, textOn } from '../support/call';
import { needProgram } from '../support/needs';
import { scratchFolder } from '../support/scratch';
import { LIVE_AUDIO, openElectron } from './support/doors';
import { inMain } from './support/electron';
import { banner, button, eventually, factsOf, record, review, stop, transcriptOf } from './support/page';

const systemSwitch = (page: Page) => page.getByRole('switch', { name: 'System audio' });
const speakers = (page: Page) => page.locator('.line.final .line-speaker').allTextContents();

function storedMeeting(page: Page) {
  return page.evaluate(async () => {
    const call = async (name: string, params: object) =>
      ((await window.earmark!.call(name, params)) as { result: never }).result;
    const [{ id }]: [{ id: string }] = await call('listMeetings', {});
    return call('getMeeting', { id }) as Promise<Meeting>;
  });
}

test(
  'both sides of a call are written down once, also when the microphone hears the speakers (field report 13)',
  LIVE_AUDIO,
  async (context) => {
    needProgram(context, 'parec');
    const devices = await startVirtualMicrophone(context);
    const { page } = await openElectron(context, { home: scratchFolder(), env: devices.env });
    await systemSwitch(page).check();
    await record(page);
    await devices.play(speechPath('plain-3'));
    await devices.speak(speechPath('plain-2'));
    await eventually(() => transcriptOf(page)).toMatch(/close to the river.*opened the window/i);
    expect(await speakers(page)).toEqual(['Them', 'You']);

    await devices.loopSpeakers();
    const talkOver = async () => {
      for (const name of ['plain-1', 'plain-4'] as const)
        await sleep(3000).then(() => devices.speak(speechPath(name)));
    };
    await Promise.all([devices.play(speechPath('colleague')), talkOver()]);
    await eventually(() => transcriptOf(page)).toMatch(/so many people/i);
    await button(page, 'Pause').click();
    await banner(page, 'Paused').waitFor();
    await review(page, 'call-paused');

    await button(page, 'Them').last().click();
    await page.getByRole('textbox', { name: 'Name' }).fill('<b>Omar</b>');
    await review(page, 'rename-speaker');
    await page.keyboard.press('Enter');
    await eventually(() => factsOf(page, 'Actions').textContent()).toMatch(/summary.*<b>Omar<\/b>/i);
    await button(page, 'Resume').click();
    await stop(page);
    expect(new Set(await speakers(page))).toEqual(new Set(['<b>Omar</b>', 'You']));

    const meeting = await storedMeeting(page);
    const [near, far] = [['plain-2', 'plain-1', 'plain-4'] as const, ['plain-3', 'colleague'] as const].map(
      (names) => names.flatMap(speechText).join(' '),
    );
    const score = scoreEcho(textOn(meeting, 'microphone'), near!, far!);
    expect(score.doubled, textOn(meeting, 'microphone')).toBeLessThanOrEqual(0.05 * score.far);
    // Of these 26 words Whisper mishears one to three, by how the devices' audio falls. `eval:calls` measures the share.
    expect(score.kept, textOn(meeting, 'microphone')).toBeGreaterThanOrEqual(0.8 * score.near);
    expect(scoreEcho(textOn(meeting, 'system'), far!, near!).kept).toBeGreaterThanOrEqual(0.9 * score.far);
    expect(meeting.facts.filter(({ kind, text }) => kind === 'action' && /summary/.test(text))).toHaveLength(
      1,
    );
  },
);

test('where the page captures system audio, a refusal names the way out and the microphone goes on', async (context) => {
  const devices = await startVirtualMicrophone(context);
  const { app, page } = await openElectron(context, { home: scratchFolder(), env: devices.env });
  await record(page);
  // The engine then asks the page, as it does on Windows and macOS. This Electron has no loopback on Linux.
  await inMain(app, () => void Object.defineProperty(process, 'platform', { value: 'freebsd' }));
  await inMain(app, ({ session }) =>
    session.defaultSession.setPermissionRequestHandler((_, __, answer, details) =>
      answer('mediaTypes' in details && details.mediaTypes?.join() === 'audio'),
    ),
  );
  await systemSwitch(page).check();
  const refusal = banner(page, 'Only the microphone is being recorded');
  expect(await refusal.textContent()).toMatch(/not allowed to record system audio\. (Check|On macOS)/);
  await review(page, 'system-audio-refused');

  // What is spoken into the virtual microphone now stands in for the loopback, and so is its own echo.
  await page.evaluate(() => {
    navigator.mediaDevices.getDisplayMedia = ({ audio } = {}) =>
      navigator.mediaDevices.getUserMedia({ audio });
  });
  await button(refusal, 'Try again').click();
  // On a busy machine Chromium drops audio, so the sentence may need saying again.
  const sayAndRead = async () => {
    await devices.speak(speechPath('plain-3'));
    return textOn(await storedMeeting(page), 'system');
  };
  await eventually(sayAndRead).toMatch(/close to the river/i);
  expect(await refusal.count()).toBe(0);
});
