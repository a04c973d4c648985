import { dialog, ipcMain, systemPreferences, type BrowserWindow, type IpcMainInvokeEvent } from 'electron';
import { IPC_CHANNELS, type Reply } from '../contract/messages';
import type { Engine } from '../engine';
import { replyTo } from '../server/reply';
import { consentsFor, type Consent } from './consent';
import { isFrom } from './origin';

/** Where the system withholds the microphone, PortAudio gets silence and no error. So ask first. */
async function findMicrophoneRefusal(): Promise<string | undefined> {
  if (process.platform === 'darwin' && !(await systemPreferences.askForMediaAccess('microphone'))) {
    return 'macOS does not let Earmark use the microphone. Allow it in System Settings, under Privacy & Security.';
  }
  if (process.platform === 'win32' && systemPreferences.getMediaAccessStatus('microphone') === 'denied') {
    return 'Windows does not let Earmark use the microphone. Allow it in Settings, under Privacy & security.';
  }
  return undefined;
}

/** A field saves on Enter, and again when the dialog takes its focus, so one question can serve several commands. */
function consentDialog(window: BrowserWindow): (consent: Consent) => Promise<boolean> {
  const open = new Map<string, Promise<boolean>>();
  return (consent) => {
    const key = JSON.stringify(consent);
    const answer =
      open.get(key) ??
      dialog
        .showMessageBox(window, { ...consent, type: 'question', buttons: ['Cancel', 'Allow'], cancelId: 0 })
        .then(({ response }) => response === 1)
        .finally(() => open.delete(key));
    open.set(key, answer);
    return answer;
  };
}

/** Carries the contract between the engine and this window's own top frame. */
export function connectWindow(window: BrowserWindow, engine: Engine): void {
  const { webContents } = window;
  const askUser = consentDialog(window);

  const answer = async (message: IpcMainInvokeEvent, name: unknown, params: unknown): Promise<Reply> => {
    if (!isFrom(webContents, message)) return { error: "Only Earmark's own page may send commands." };
    if (typeof name !== 'string') return { error: 'A command needs a name.' };
    const { settings } = await engine.call('getState', {});
    for (const consent of consentsFor(name, params, settings)) {
      if (!(await askUser(consent))) return { error: 'You did not allow that, so nothing was changed.' };
    }
    const refusal =
      name === 'startRecording' || name === 'checkMicrophone' ? await findMicrophoneRefusal() : undefined;
    return refusal ? { error: refusal } : replyTo(engine, name, params);
  };
  ipcMain.handle(IPC_CHANNELS.call, async (message, name, params) =>
    JSON.stringify(await answer(message, name, params)),
  );

  // Each load of the page subscribes anew, because the engine tells a new listener of standing problems.
  let unsubscribe = (): void => {};
  ipcMain.on(IPC_CHANNELS.listen, (message) => {
    if (!isFrom(webContents, message)) return;
    unsubscribe();
    unsubscribe = engine.subscribe((event) => {
      if (!webContents.isDestroyed()) webContents.send(IPC_CHANNELS.event, event);
    });
  });
  webContents.on('render-process-gone', () => unsubscribe());
}
