import { basename } from 'node:path';
import { dialog, ipcMain } from 'electron';
import { RECORDING_EXTENSIONS, TRANSCRIPT_EXTENSIONS } from '../contract/library';
import { IPC_CHANNELS } from '../contract/messages';
import type { Engine } from '../engine';
import { audioIdOf, audioReply } from '../server/audio';
import { chosenFileSchema, wasChosen } from './file-proof';
import { isFrom } from './origin';
import type { Shell } from './shell';

/** Imports the files that the user chose or dropped in the page. */
export function acceptImports(shell: Shell): void {
  const { webContents } = shell.window;
  ipcMain.on(IPC_CHANNELS.import, (message, sent: unknown) => {
    const file = chosenFileSchema.safeParse(sent).data;
    if (!file || !isFrom(webContents, message)) return;
    const name = basename(file.path);
    if (wasChosen(file)) void shell.engine.importFile(file.path, { name });
    else shell.tell(`${name} cannot be imported: it is empty, is a folder, or cannot be read.`);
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
