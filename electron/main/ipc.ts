import {
  ipcMain,
  systemPreferences,
  type BrowserWindow,
  type IpcMainEvent,
  type IpcMainInvokeEvent,
} from 'electron';
import { IPC_CHANNELS, type Reply } from '../contract/messages';
import type { Engine } from '../engine';
import { replyTo } from '../server/reply';
import { isOwnPage } from './origin';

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

/** Carries the contract between the engine and this window's own top frame. */
export function connectWindow(window: BrowserWindow, engine: Engine): void {
  const { webContents } = window;
  const isFromPage = ({ sender, senderFrame }: Pick<IpcMainEvent, 'sender' | 'senderFrame'>): boolean =>
    sender === webContents && !senderFrame?.parent && isOwnPage(senderFrame?.url);

  const answer = async (message: IpcMainInvokeEvent, name: unknown, params: unknown): Promise<Reply> => {
    if (!isFromPage(message)) return { error: "Only Earmark's own page may send commands." };
    const refusal =
      name === 'startRecording' || name === 'checkMicrophone' ? await findMicrophoneRefusal() : undefined;
    return refusal ? { error: refusal } : replyTo(engine, String(name), params);
  };
  ipcMain.handle(IPC_CHANNELS.call, async (message, name, params) =>
    JSON.stringify(await answer(message, name, params)),
  );

  // Each load of the page subscribes anew, because the engine tells a new listener of standing problems.
  let unsubscribe = (): void => {};
  ipcMain.on(IPC_CHANNELS.listen, (message) => {
    if (!isFromPage(message)) return;
    unsubscribe();
    unsubscribe = engine.subscribe((event) => {
      if (!webContents.isDestroyed()) webContents.send(IPC_CHANNELS.event, event);
    });
  });
  webContents.on('render-process-gone', () => unsubscribe());
}
