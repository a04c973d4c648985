import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { speechPath } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { needProgram } from '../support/needs';
import { scratchFolder } from '../support/scratch';
import { openElectron } from './support/doors';
import { inMain } from './support/electron';
import { onlyMeeting, withStore } from './support/meetings';
import { button, eventually, review } from './support/page';

test('first run, the global shortcut, the tray, captions, staying awake, the menu, and the window as it was left', async (context) => {
  const xdotool = needProgram(context, 'xdotool');
  const microphone = await startVirtualMicrophone(context);
  const options = { home: scratchFolder(), env: microphone.env };
  const { app, page, env, host } = await openElectron(context, options);

  await page.getByText('is ready.').waitFor();
  await review(page, 'first-run');
  await button(page, 'Check').click();
  await page.getByText('Say a few words.').waitFor();
  await microphone.speak(speechPath('plain-4'));
  await page.getByText('Earmark hears you.').waitFor();
  await review(page, 'first-run-checked');
  expect(withStore(options.home, (store) => store.listMeetings())).toEqual([]);

  // No panel runs on the test's screen, so the tray is watched at its calls.
  await inMain(app, ({ Tray, Menu }) => {
    const setToolTip = Reflect.get(Tray.prototype, 'setToolTip');
    Tray.prototype.setToolTip = function (tip) {
      process.env.SEEN_TIP = tip;
      setToolTip.call(this, tip);
    };
    Menu.getApplicationMenu()!.getMenuItemById('captions')!.click();
  });
  const shell = () =>
    inMain(app, ({ BrowserWindow, Menu, powerSaveBlocker }) => ({
      tip: process.env.SEEN_TIP,
      item: Menu.getApplicationMenu()!.getMenuItemById('record')!.label,
      awake: [0, 1].some((id) => powerSaveBlocker.isStarted(id)),
      onTop: BrowserWindow.getAllWindows().filter((window) => window.isAlwaysOnTop()).length,
    }));
  const pressShortcut = () => execFileSync(xdotool, ['key', 'ctrl+alt+shift+r'], { env });

  const opening = app.waitForEvent('window');
  pressShortcut();
  const captions = await opening;
  await eventually(shell).toEqual({
    tip: 'Earmark is recording',
    item: 'Stop Recording',
    awake: true,
    onTop: 1,
  });
  await microphone.speak(speechPath('plain-1'));
  await captions.locator('.final', { hasText: /train leaves the station/i }).waitFor();
  expect(await captions.evaluate(() => window.earmark!.call('listMeetings', {}))).toEqual({
    error: expect.any(String),
  });
  expect(
    await captions.evaluate(async () => [
      'require' in window,
      window.open(location.href),
      await navigator.mediaDevices.getUserMedia({ audio: true }).catch((error: Error) => error.name),
    ]),
  ).toEqual([false, null, 'NotAllowedError']);
  await review(captions, 'captions', { narrow: false });

  await button(captions, 'Hide captions')
    .dispatchEvent('click')
    .catch(() => {});
  const reopening = app.waitForEvent('window');
  await button(page, /^Show captions/).click();
  await (await reopening).getByText(/train leaves the station/i).waitFor();

  await inMain(app, ({ Menu }) => void Menu.getApplicationMenu()!.getMenuItemById('pause')!.click());
  await eventually(shell).toMatchObject({ tip: 'Earmark is paused' });

  pressShortcut();
  await eventually(shell).toEqual({ tip: 'Earmark', item: 'Start Recording', awake: false, onTop: 0 });
  expect(onlyMeeting(options.home).state).toBe('finished');

  await inMain(app, ({ Menu }) => void Menu.getApplicationMenu()!.getMenuItemById('settings')!.click());
  await page.getByLabel('Shortcut').selectOption('none');
  await eventually(() =>
    inMain(app, ({ globalShortcut }) => globalShortcut.isRegistered('CommandOrControl+Alt+Shift+R')),
  ).toBe(false);

  const exited = once(host, 'exit');
  const left = await inMain(app, async ({ app: program, BrowserWindow }) => {
    const window = BrowserWindow.getAllWindows()[0]!;
    window.setBounds({ x: 40, y: 60, width: 700, height: 500 });
    setTimeout(() => program.quit(), 100);
    return window.getBounds();
  });
  expect(await exited).toEqual([0, null]);
  const again = await openElectron(context, options);
  expect(
    await inMain(again.app, ({ BrowserWindow }) => BrowserWindow.getAllWindows()[0]!.getBounds()),
  ).toEqual(left);
});
