import { expect, test } from 'vitest';
import { speechPath } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { scratchFolder } from '../support/scratch';
import { LIVE_AUDIO, openBrowser, openElectron } from './support/doors';
import { installWithoutPortAudio } from './support/install';
import { banner, button, review, eventually, finals, record, stop, transcriptOf } from './support/page';

test('in Electron without PortAudio, the page captures, and carries on after a reload', async (context) => {
  const microphone = await startVirtualMicrophone(context);
  const { page } = await openElectron(context, {
    home: scratchFolder(),
    env: microphone.env,
    root: installWithoutPortAudio(),
  });
  await record(page);
  expect(await page.evaluate(async () => (await navigator.locks.query()).held)).toHaveLength(1);
  await microphone.speak(speechPath('plain-1'));
  await eventually(() => transcriptOf(page)).toMatch(/train leaves the station/i);

  await page.reload();
  await page.getByRole('timer').filter({ hasNotText: '00:00' }).waitFor();
  await microphone.speak(speechPath('plain-4'));
  await stop(page);
  expect(await transcriptOf(page)).toMatch(/^The train.*morning.*warm coat and a good book\.?$/i);
  await eventually(() => page.evaluate(async () => (await navigator.locks.query()).held)).toEqual([]);
});

test('a second tab does not double the audio, and takes over when the first closes', async (context) => {
  const microphone = await startVirtualMicrophone(context);
  const { page } = await openBrowser(context, {
    home: scratchFolder(),
    env: microphone.env,
    root: installWithoutPortAudio(),
  });
  await record(page);
  const second = await page.context().newPage();
  await second.goto(page.url());
  await microphone.speak(speechPath('plain-2'));
  await eventually(() => finals(second).allTextContents()).toEqual([
    expect.stringMatching(/opened the window/i),
  ]);

  await page.close();
  const clock = await second.getByRole('timer').textContent();
  await eventually(() => second.getByRole('timer').textContent()).not.toBe(clock);
  await microphone.speak(speechPath('plain-3'));
  await stop(second);
  expect(await transcriptOf(second)).toMatch(/close to the river/i);
});

test('a browser that refuses the microphone is told how to allow it', async (context) => {
  const microphone = await startVirtualMicrophone(context);
  const { page } = await openBrowser(context, {
    home: scratchFolder(),
    env: microphone.env,
    root: installWithoutPortAudio(),
  });
  await page.context().clearPermissions();
  await page.context().grantPermissions([]);
  await button(page, 'Record').click();
  expect(await page.getByRole('alert').textContent()).toMatch(/not allowed to use the microphone\. Allow it/);
  expect(await page.locator('.meeting-list li').count()).toBe(0);
});

test('speech during a lost connection arrives when it is back', LIVE_AUDIO, async (context) => {
  const microphone = await startVirtualMicrophone(context);
  const { page } = await openBrowser(context, {
    home: scratchFolder(),
    env: microphone.env,
    root: installWithoutPortAudio(),
  });
  let cut = () => {};
  let isDown = false;
  await page.routeWebSocket(/socket$/, (socket) => {
    const server = isDown ? undefined : socket.connectToServer();
    cut = () => void Promise.all([socket.close(), server?.close()]);
    if (isDown) cut();
  });
  await page.reload();
  await record(page);

  isDown = true;
  cut();
  await banner(page, 'Reconnecting').waitFor();
  await microphone.speak(speechPath('plain-4'));
  await review(page, 'reconnecting');
  isDown = false;
  await eventually(() => transcriptOf(page)).toMatch(/^Please .*coat.* book/);
  expect(await banner(page, 'Reconnecting').count()).toBe(0);
});
