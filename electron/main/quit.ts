import { app, dialog, powerSaveBlocker, type BrowserWindow } from 'electron';
import type { Engine } from '../engine';

/** One Ctrl-C arrives several times: from the terminal, and through npm. */
const SAME_REQUEST_MS = 1000;

async function confirmStop(window: BrowserWindow): Promise<boolean> {
  // The question hangs on the window, and Quit may come from the tray.
  if (window.isMinimized()) window.restore();
  window.show();
  const { response } = await dialog.showMessageBox(window, {
    type: 'question',
    message: 'Stop recording and quit?',
    detail: 'Earmark writes down the last words and saves the meeting first.',
    buttons: ['Stop and quit', 'Keep recording'],
    defaultId: 1,
    cancelId: 1,
  });
  return response === 0;
}

/** Every way of quitting asks first during a recording, and finishes the meeting. */
export function finishBeforeQuitting(window: BrowserWindow, engine: Engine): void {
  let phase: 'open' | 'asking' | 'finishing' = 'open';
  let finishingSinceMs = 0;

  const finish = async (): Promise<void> => {
    if (phase === 'finishing') {
      // A second request does not wait for a long backlog. Its audio is stored, and the next start finishes it.
      if (performance.now() - finishingSinceMs > SAME_REQUEST_MS) app.exit();
      return;
    }
    phase = 'finishing';
    finishingSinceMs = performance.now();
    try {
      await engine.close();
    } finally {
      app.exit();
    }
  };

  const askThenFinish = async (): Promise<void> => {
    if (phase === 'asking') return;
    if (phase === 'open') {
      phase = 'asking';
      const { recording } = await engine.call('getState', {});
      const mayQuit = recording?.phase !== 'recording' || (await confirmStop(window));
      if (phase !== 'asking') return;
      phase = 'open';
      if (!mayQuit) return;
    }
    await finish();
  };

  window.on('close', (event) => {
    event.preventDefault();
    void askThenFinish();
  });
  // Left to itself, a quit would close the captions before the question is answered.
  app.on('before-quit', (event) => {
    event.preventDefault();
    window.close();
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => void finish());
}

export function stayAwakeWhileRecording(engine: Engine): void {
  let blocker: number | undefined;
  engine.subscribe((event) => {
    if (event.type !== 'state') return;
    if (event.state.recording) blocker ??= powerSaveBlocker.start('prevent-app-suspension');
    else if (blocker !== undefined) {
      powerSaveBlocker.stop(blocker);
      blocker = undefined;
    }
  });
}
