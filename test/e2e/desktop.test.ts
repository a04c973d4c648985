import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test, vi } from 'vitest';
import { speechPath } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { startServer } from '../support/hub';
import { ROOT } from '../support/needs';
import { scratchFolder } from '../support/scratch';
import { ELECTRON_FLAGS, needElectron, openElectron, PATIENCE_MS } from './support/doors';
import { answerDialogs, inMain, killPage, shownTranscript, workerPid } from './support/electron';
import { onlyMeeting } from './support/meetings';
import { banner, button, eventually, link, record, review, stop, transcriptOf } from './support/page';

test('the page is shut in, and a second start joins the first', async (context) => {
  const { app, page, env, takePageErrors } = await openElectron(context, { home: scratchFolder() });
  await button(page, 'Record').waitFor();
  const reach = await page.evaluate(async () => ({
    node: ['require', 'process', 'Buffer'].filter((name) => name in window),
    bridge: Object.keys(window.earmark!),
    popup: window.open(location.href),
    notifications: await Notification.requestPermission(),
    madeUpFile: window.earmark!.importFile!(
      Object.defineProperty(new File([], 'a.txt'), 'path', { value: 'a.txt' }),
    ),
    unknown: await window.earmark!.call('constructor', {}),
    malformed: await window.earmark!.call('getMeeting', { id: 7 }),
  }));
  const refused = { error: expect.any(String) };
  expect(reach).toEqual({
    node: [],
    bridge: ['callAsJson', 'call', 'subscribe', 'importFile'],
    madeUpFile: false,
    popup: null,
    notifications: 'denied',
    unknown: refused,
    malformed: refused,
  });

  const requests: unknown[] = [];
  const { url } = await startServer((request, response) => response.end(String(requests.push(request.url))));
  const refusals = await page.evaluate(async (address) => {
    const outcome = (work: () => unknown) =>
      (async () => work())().then(
        () => 'allowed',
        (error: Error) => error.name,
      );
    const desktop = { mandatory: { chromeMediaSource: 'desktop' } } as MediaTrackConstraints;
    return {
      fetch: await outcome(() => fetch(address, { mode: 'no-cors' })),
      display: await outcome(() => navigator.mediaDevices.getDisplayMedia()),
      screen: await outcome(() => navigator.mediaDevices.getUserMedia({ video: desktop })),
      clipboard: await outcome(() => navigator.clipboard.readText()),
    };
  }, url);
  const denied = 'NotAllowedError';
  expect(refusals).toEqual({ fetch: 'TypeError', display: denied, screen: denied, clipboard: denied });
  expect(takePageErrors().join()).toContain("connect-src 'self'");
  // Chromium itself is refused too, where no content policy applies.
  await expect(
    app.evaluate((_, address) => process.mainModule!.require('electron').net.fetch(address), url),
  ).rejects.toThrow('ERR_BLOCKED_BY_CLIENT');
  expect(requests).toEqual([]);

  const questions = await answerDialogs(app, 'Cancel');
  const unasked = await page.evaluate(async (source) => {
    const replies = [
      await window.earmark!.call('saveSettings', { speechServer: { url: 'https://speech.invalid/v1' } }),
      await window.earmark!.call('saveSettings', { languageModel: { model: `${source}/a.gguf` } }),
      await window.earmark!.call('addModel', { source }),
    ];
    return replies.map((reply) => 'error' in reply && reply.error);
  }, scratchFolder());
  expect(unasked).toEqual(Array(3).fill('You did not allow that, so nothing was changed.'));
  expect((await questions())[0]).toBe('Let Earmark send your audio to speech.invalid?');

  const second = spawn(needElectron(context), [ROOT, ...ELECTRON_FLAGS], { env, stdio: 'ignore' });
  expect(await once(second, 'exit')).toEqual([0, null]);
  expect(app.windows()).toHaveLength(1);

  const urlAfterLeaving = await inMain(app, async ({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0]!;
    const asked = new Promise<boolean>((resolve) =>
      webContents.once('will-navigate', (event) => resolve(event.defaultPrevented)),
    );
    await webContents.executeJavaScript('location.href = "icon.svg"');
    return [await asked, webContents.getURL()];
  });
  expect(urlAfterLeaving).toEqual([true, 'earmark://app/']);
});

test('a crash of the page loses nothing, and quitting asks first and finishes the meeting', async (context) => {
  const microphone = await startVirtualMicrophone(context);
  const home = scratchFolder();
  const { app, page, host } = await openElectron(context, { home, env: microphone.env });
  await record(page);
  const speaking = microphone.speak(speechPath('plain-1'));
  await killPage(app);
  await speaking;
  await eventually(() => shownTranscript(app)).toMatch(/train leaves the station early in the morning/i);

  // A native dialog cannot be clicked from here, so it is answered: first "Keep recording", then "Stop and quit".
  const question = await inMain(app, ({ app: shell, dialog }) => {
    const answers = ['Keep recording', 'Stop and quit'];
    return new Promise((resolve) => {
      dialog.showMessageBox = (async (_: unknown, { message, buttons }: Electron.MessageBoxOptions) => {
        resolve(message);
        return { response: buttons!.indexOf(answers.shift()!) };
      }) as never;
      shell.quit();
    });
  });
  expect(question).toBe('Stop recording and quit?');
  await microphone.speak(speechPath('plain-4'));
  expect(onlyMeeting(home).state).toBe('recording');

  const exited = once(host, 'exit');
  await inMain(app, ({ BrowserWindow }) => void setTimeout(() => BrowserWindow.getAllWindows()[0]!.close()));
  expect(await exited).toEqual([0, null]);
  expect(onlyMeeting(home).state).toBe('finished');
  expect(
    onlyMeeting(home)
      .segments.map(({ text }) => text)
      .join(' '),
  ).toMatch(/morning.*a good book/i);
});

test('a silent microphone, a slow model and a dead worker each show, pass, and lose no words', async (context) => {
  const microphone = await startVirtualMicrophone(context);
  const { app, page } = await openElectron(context, { home: scratchFolder(), env: microphone.env });
  await record(page);
  await banner(page, 'The microphone is silent').waitFor();
  await review(page, 'silent-microphone');

  const worker = await workerPid(app, 'speech');
  process.kill(worker, 'SIGSTOP');
  await microphone.speak(speechPath('plain-1'));
  await microphone.speak(speechPath('plain-2'));
  await banner(page, 'running behind').waitFor();
  expect(await banner(page, 'silent').count()).toBe(0);
  await button(banner(page, 'running behind'), 'Switch to Whisper tiny').waitFor();
  await review(page, 'behind');

  const restarting = banner(page, 'is restarting').waitFor();
  process.kill(worker, 'SIGKILL');
  await restarting;
  // The new worker is held, so that the state lasts long enough to look at.
  const next = await vi.waitUntil(
    () =>
      workerPid(app, 'speech').then(
        (pid) => pid !== worker && pid,
        () => false as const,
      ),
    PATIENCE_MS,
  );
  process.kill(next, 'SIGSTOP');
  await review(page, 'restarting').finally(() => process.kill(next, 'SIGCONT'));
  await eventually(() => transcriptOf(page)).toMatch(/^The train leaves.*looked at the garden\.?$/i);
  await banner(page, /running behind|is restarting/).waitFor({ state: 'detached' });
  await stop(page);
});

test('a meeting cut off by a crash is finished at the next start', async (context) => {
  const microphone = await startVirtualMicrophone(context);
  const options = { home: scratchFolder(), env: microphone.env };
  const first = await openElectron(context, options);
  await record(first.page);
  const worker = await workerPid(first.app, 'speech');
  process.kill(worker, 'SIGSTOP');
  await microphone.speak(speechPath('plain-3'));
  const clock = await first.page.getByRole('timer').textContent();
  await eventually(() => first.page.getByRole('timer').textContent()).not.toBe(clock);
  await first.end('SIGKILL');
  process.kill(worker, 'SIGKILL');
  expect(onlyMeeting(options.home)).toMatchObject({ state: 'interrupted', segments: [] });

  const { page } = await openElectron(context, options);
  await link(page, /\d s$/).click();
  await eventually(() => transcriptOf(page)).toMatch(/new office is close to the river/i);
});
