import { basename } from 'node:path';
import { dialog, ipcMain, type BrowserWindow } from 'electron';
import { RECORDING_EXTENSIONS, TRANSCRIPT_EXTENSIONS } from '../contract/library';
import { IPC_CHANNELS } from '../contract/messages';
import type { Engine } from '../engine';
import { audioIdOf, audioReply } from '../server/audio';
import { isOwnPage } from './origin';
import type { Shell } from './shell';

/** The paths come from the preload script, which takes them only from files that the user chose or dropped. */
export function acceptImports({ webContents }: BrowserWindow, engine: Engine): void {
  ipcMain.on(IPC_CHANNELS.import, ({ sender, senderFrame }, path: unknown, name: unknown) => {
    if (sender !== webContents || senderFrame?.parent || !isOwnPage(senderFrame?.url)) return;
    void engine.importFile(String(path), { name: String(name) });
  });
}

/** The menu's way in. A page may open a file dialog only after a click of its own. */
export function chooseImports(shell: Shell): void {
  const filters = [
    { name: 'Recordings and transcripts', extensions: [...RECORDING_EXTENSIONS, ...TRANSCRIPT_EXTENSIONS] },
    { name: 'All files', extensions: ['*'] },
  ];
  shell.reveal();
  const chosen = dialog.showOpenDialog(shell.window, {
    filters,
    properties: ['openFile', 'multiSelections'],
  });
  shell.attempt(
    chosen.then(({ filePaths }) =>
      Promise.all(filePaths.map((path) => shell.engine.importFile(path, { name: basename(path) }))),
    ),
  );
}

/** Undefined for a request that is not for a meeting's audio. */
export function audioResponse(engine: Engine, request: Request): Response | undefined {
  const id = audioIdOf(new URL(request.url).pathname);
  if (!id) return undefined;
  const { body, ...init } = audioReply(engine, id, request.headers.get('Range'));
  const parts = (async function* () {
    yield* body;
  })();
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const step = await parts.next();
      if (step.done) controller.close();
      else controller.enqueue(step.value);
    },
  });
  return new Response(stream, init);
}
